create table loan (id text primary key, version bigint not null, label text, secret text);
create table instalment (id uuid primary key, loan_id text not null references loan, amount numeric);
create table balance (id text primary key, total bigint not null, repayments bigint not null, trail text not null);

create table events (id bigint generated always as identity primary key, account text not null, amount bigint not null);

create table payment (id text primary key, version bigint not null, instalments integer not null);

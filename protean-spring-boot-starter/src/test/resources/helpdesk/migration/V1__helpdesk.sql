create table issue (
    tenant   text   not null,
    id       text   not null,
    version  bigint not null,
    comments text   not null,
    primary key (tenant, id)
);

create table conversation (
    tenant     text not null,
    id         text not null,
    started_by text,
    comments   text not null,
    primary key (tenant, id)
);

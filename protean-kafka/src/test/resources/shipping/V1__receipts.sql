-- No unique key, so that a message that takes effect twice shows as a second row.
create table receipt (
    id         bigint generated always as identity primary key,
    payment    text    not null,
    instalment integer not null,
    note       text    not null,
    replica    text    not null
);

create table screenings (
    id         text primary key,
    version    bigint  not null,
    free_seats integer not null
);

create table attendances (
    screening text primary key,
    visitors  integer not null
);

-- Accounts are event-sourced, and have no table. These are their statements.

create table statement_heads (
    account_id uuid primary key,
    balance    numeric not null,
    entries    bigint  not null
);

create table statement_lines (
    id         uuid primary key,
    account_id uuid    not null,
    line       bigint  not null,
    amount     numeric not null,
    balance    numeric not null,
    unique (account_id, line)
);

-- The cards, and the projection that the board shows.

create table cards (
    id           uuid primary key,
    version      bigint  not null,
    title        text    not null,
    board_column text    not null,
    deleted      boolean not null
);

create table board_cards (
    id           uuid primary key,
    title        text not null,
    board_column text not null
);

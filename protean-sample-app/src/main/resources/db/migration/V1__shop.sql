-- Aggregates

create table customers (
    id           uuid primary key,
    version      bigint not null,
    name         text   not null,
    email        text   not null,
    email_key    text   not null unique,
    loyalty_tier text
);

create table inventory (
    product_id text primary key,
    version    bigint not null,
    available  bigint not null,
    reserved   bigint not null
);

create table orders (
    id           uuid primary key,
    version      bigint  not null,
    customer_id  uuid    not null,
    status       text    not null,
    total        numeric not null,
    refunded     numeric not null,
    delivered_at timestamptz
);

create table order_items (
    id         uuid primary key,
    order_id   uuid    not null references orders,
    product_id text    not null,
    quantity   integer not null,
    unit_price numeric not null
);
create index on order_items (order_id);

-- Projections

create table customer_summaries (
    id             uuid primary key,
    name           text,
    email          text,
    order_count    bigint  not null,
    lifetime_spend numeric not null,
    loyalty_tier   text
);

create table order_summaries (
    id          uuid primary key,
    customer_id uuid    not null,
    status      text    not null,
    total       numeric not null
);

create table order_summary_lines (
    order_id   uuid    not null references order_summaries,
    line       integer not null,
    product_id text    not null,
    quantity   integer not null,
    unit_price numeric not null,
    primary key (order_id, line)
);

-- Writes the Parquet fixtures of this folder, with DuckDB.
create table readings as from (values
    (timestamp '2024-01-01 00:00', 401.5),
    (timestamp '2024-01-01 06:00', null),
    (timestamp '2024-01-01 12:00', 402.25)
) rows(time, value);
copy (select time, value::double as value from readings) to 'plain.parquet';
copy (select time::timestamp_ns as time, value::decimal(30, 4) as value from readings) to 'wide.parquet';
copy (select time, value::float as value from readings)
    to 'version2.parquet' (parquet_version v2, compression zstd, dictionary_size_limit 0);
copy (
    select time::date as date, time::time as time, uuid '00112233-4455-6677-8899-aabbccddeeff' as key, value from readings
) to 'parts.parquet';

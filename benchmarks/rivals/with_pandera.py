"""Table 4's field and key checks in pandera on polars: TABLE CATALOGS."""

import sys

import pandera.polars as pa
import polars as pl

table, catalogs = sys.argv[1:]


def listed(catalog: str) -> pa.Column:
    return pa.Column(pl.String, pa.Check.isin(pl.read_csv(f"{catalogs}/{catalog}.csv")["code"].to_list()))


def is_real(stamps: pa.PolarsData) -> pl.LazyFrame:
    return stamps.lazyframe.select(
        pl.col(stamps.key).str.to_datetime("%Y%m%d%H%M", strict=False).is_not_null()
    )


schema = pa.DataFrameSchema(
    {
        "supplier": listed("suppliers"),
        "supply": listed("supplies"),
        "point": listed("bars"),
        "stamp": pa.Column(pl.String, [pa.Check.str_matches("^[0-9]{10}(00|15|30|45)$"), pa.Check(is_real)]),
        "active": pa.Column(pl.Float64, pa.Check.in_range(0, 1e10), nullable=True),
        "reactive": pa.Column(pl.Float64, pa.Check.in_range(-1e6, 1e6), nullable=True),
    },
    unique=["supplier", "supply", "point", "stamp"],
)
types = {name: column.dtype.type for name, column in schema.columns.items()}
schema.validate(pl.read_csv(table, has_header=False, separator="|", schema=types), lazy=True)

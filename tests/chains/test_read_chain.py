import csv
import io
import json
import re
from datetime import date
from pathlib import Path

import pytest

from phlox.cli.main import main
from phlox.lab.chains import read_chain
from phlox.lab.chains.reader import MOST_LINES
from phlox.runtime.errors import BadInput

SAMPLES = Path(__file__).with_name("samples")
CBOE_TABLES = ["cboe_2019.dat", "cboe_2025.csv"]
TABLES = [*CBOE_TABLES, "yfinance.csv", "plain.csv"]
# Every sample lists these.
SERIES = [
    ("XYZ210219C00052500", 2_1000, 2_2000),
    ("XYZ210219P00052500", 3_2500, 3_4000),
    ("XYZ210305C01250000", 0, 500),
    ("XYZ210305P01250000", 1197_5000, 1200_2500),
]
HEADER = "Type,Strike,Bid,Ask,Expiration"
ROW = "call,50,1,2,2021-02-19"
CALL = "XYZ210219C00050000"


@pytest.fixture
def read(tmp_path):
    def read(*lines, symbol="XYZ"):
        path = tmp_path / "chain.csv"
        path.write_text("\n".join(lines), encoding="utf-8")
        return read_chain(path, symbol)

    return read


def series(chain):
    return [(option.contract.symbol, option.bid, option.ask) for option in chain.options]


def saved(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n", **dialect).writerows(rows)
    return text.getvalue()


def each_cell(change, rows):
    return [[change(cell) for cell in row] for row in rows]


WAYS_TO_SAVE = {
    "tabs": lambda rows: saved(rows, delimiter="\t"),
    "all quoted": lambda rows: saved(rows, quoting=csv.QUOTE_ALL),
    "lower case": lambda rows: saved(rows).lower(),
    "upper case": lambda rows: saved(rows).upper(),
    "padded cells": lambda rows: saved(each_cell(" {}\xa0".format, rows)),
    "trailing separators": lambda rows: saved([*row, "", ""] for row in rows),
    "empty rows": lambda rows: saved(each for row in rows for each in (row, [], ["", ""])),
    "title rows": lambda rows: "sep=,\nMy chain\nSymbol,XYZ\n\n" + saved(rows),
    "decimal commas": lambda rows: saved(
        each_cell(lambda cell: re.sub(r"(?<=\d)\.(?=\d)", ",", cell), rows), delimiter=";"
    ),
}


@pytest.mark.parametrize("name", TABLES)
def test_each_shape(name):
    chain = read_chain(SAMPLES / name, "xyz" if name == "plain.csv" else None)
    assert series(chain) == SERIES
    assert (chain.underlying, chain.notes) == ("XYZ", [])
    stated = (date(2021, 2, 1), 51_2500) if name in CBOE_TABLES else (None, None)
    assert (chain.trading_date, chain.stock_price) == stated


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
@pytest.mark.parametrize("name", TABLES)
def test_a_table_reads_the_same_however_it_was_saved(read, name, way):
    clean = read_chain(SAMPLES / name, "XYZ")
    chain = read(WAYS_TO_SAVE[way](list(csv.reader((SAMPLES / name).read_text().splitlines()))))
    assert series(chain) == SERIES
    assert (chain.trading_date, chain.stock_price) == (clean.trading_date, clean.stock_price)


@pytest.mark.parametrize("name", TABLES)
def test_columns_in_reverse(read, name):
    rows = csv.reader((SAMPLES / name).read_text().splitlines())
    assert series(read(saved(row[::-1] for row in rows))) == SERIES


def test_a_list_of_symbols(read):
    unquoted = [(symbol, None, None) for symbol, _, _ in SERIES]
    text = (SAMPLES / "symbols.txt").read_text()
    assert series(read_chain(SAMPLES / "symbols.txt")) == unquoted
    assert series(read("My list", "", text.lower(), "# the end")) == unquoted
    assert series(read("Symbol", text)) == unquoted


def test_exports_joined_end_to_end_give_each_series_once(read):
    assert series(read((SAMPLES / "yfinance.csv").read_text() * 2)) == SERIES


def test_a_cboe_row_with_only_its_call(read):
    assert series(read("Calls,Bid,Ask,Puts,Bid,Ask", f"{CALL},1,2,,,")) == [(CALL, 1_0000, 2_0000)]


def test_a_ticker_column_names_the_root(read):
    assert read(f"Ticker,{HEADER}", f"abc,{ROW}", symbol=None).underlying == "ABC"


def test_several_roots(read):
    lines = ["SPX210219C03800000", "SPXW210217C03800000", "SPXW210217P03800000"]
    everything, chosen = read(*lines, symbol=None), read(*lines, symbol="SPX")
    assert (everything.underlying, len(everything.options)) == ("SPXW", 3)
    assert series(chosen) == [(lines[0], None, None)]
    assert chosen.notes == ["2 series of roots other than SPX are left out"]


@pytest.mark.parametrize(
    "text",
    [
        *("2021-02-19", "2021/02/19", "20210219", "2021-02-19 00:00:00", "2021-02-19T16:00:00Z"),
        *("2/19/2021", "2/19/21", "19/02/2021", "19.02.2021", "44246"),
        *("Fri Feb 19 2021", "February 19th, 2021", "19 FEB 2021", "19-Feb-21", "19FEB21"),
    ],
)
def test_spellings_of_a_date(read, text):
    assert read(HEADER, f'call,50,1,2,"{text}"').options[0].contract.symbol == CALL


@pytest.mark.parametrize(
    ("dates", "first"),
    [
        (["03/05/2021", "02/19/2021"], date(2021, 3, 5)),
        (["03/05/2021", "19/02/2021"], date(2021, 5, 3)),
        (["05/07/2025"], date(2025, 5, 7)),  # 5 July was a Saturday.
    ],
)
def test_the_file_settles_the_order_of_day_and_month(read, dates, first):
    assert (
        read(HEADER, *(f"call,50,1,2,{day}" for day in dates)).options[0].contract.expiry == first
    )


@pytest.mark.parametrize(
    ("bid", "ask", "price"),
    [
        ("1,250", "1300.5", 1250_0000),
        ("1,250", "1,3", 1_2500),
        ("1.250", "1300,5", 1250_0000),
        ("1\xa0250,5", "", 1250_5000),
        ("$1.10", "", 1_1000),
        (".05", "", 500),
        ("5e-02", "", 500),
        ("0.30000001192092896", "", 3000),
        ("5010.5498046875", "", 5010_5500),
        ("5010.5498", "", 5010_5498),
        *((blank, "2", None) for blank in ("", "-", "NaN", "N/A")),
    ],
)
def test_spellings_of_a_price(read, bid, ask, price):
    assert read("Symbol;Bid;Ask", f"{CALL};{bid};{ask}").options[0].bid == price


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([], "is empty"),
        (["Dear diary"], "line 1: expected an OSI symbol"),
        (["XYZ21021C00050000", CALL], "line 1: 'XYZ21021C00050000' is not an OSI symbol"),
        ([CALL, "", "XYZ210230C00050000"], "line 3: 210230 .* is not a date"),
        (["ABC210219C00050000"], "no series of XYZ, but of ABC"),
        ([HEADER], "line 1: no series follow"),
        ([ROW, HEADER, ROW], "line 1: a series stands above the header"),
        (["Type,Bid,Ask,Expiration"], "line 1: the header has no Strike column"),
        (["Type,Strike,Bid,Expiration"], "line 1: the header has no Ask column"),
        ([HEADER + ",Bid"], "line 1: columns 3 and 6 both give the bid"),
        (["Calls,Bid,Ask,Bid,Ask"], "line 1: a Cboe table needs"),
        ([HEADER, "call,50,1,10,2,2021-02-19"], "line 2: .* 5 columns, but this row has 6"),
        ([HEADER, ROW, "call,55,1"], "line 3: .* 5 columns, but this row has 3"),
        ([HEADER, '"' + ROW, ROW], "line 2: a quote is misplaced"),
        ([HEADER, "Total,50,1,2,"], "line 2: the type 'Total' is neither call nor put"),
        ([HEADER, "call,,1,2,2021-02-19"], "line 2: the strike '' cannot be read"),
        ([HEADER, "call,0,1,2,2021-02-19"], "line 2: a strike is from"),
        ([HEADER, "call,50,#REF!,2,2021-02-19"], "line 2: the bid '#REF!' cannot be read"),
        ([HEADER, "call,50,-1,2,2021-02-19"], "line 2: the bid -1 is negative"),
        ([HEADER, "call,50,1.00005,2,2021-02-19"], "line 2: the bid .* more than four decimals"),
        ([HEADER, "call,50,1,1e99,2021-02-19"], "line 2: the ask .* beyond the highest price"),
        ([HEADER, "call,50,1,2,03/05/2021"], "line 2: .* could be 2021-03-05 or 2021-05-03"),
        ([HEADER, "call,50,1,2,21-02-19"], "line 2: the expiration '21-02-19' cannot be read"),
        ([HEADER, ROW, "call,50,1,3,2021-02-19"], f"line 3: {CALL} is also on line 2"),
        (["Symbol;Bid;Ask", f"{CALL};1,250;2"], "line 2: the bid '1,250' could be 1.250 or 1250"),
        (["Symbol,Strike", f"{CALL},55"], "line 2: the strike '55' contradicts"),
        (["Symbol,Type", f"{CALL},put"], "line 2: the type 'put' contradicts"),
        (["Symbol,Expiry", f"{CALL},2021-02-26"], "line 2: the expiration .* contradicts"),
        ([CALL] * (MOST_LINES + 1), "the limit is 200,000"),
    ],
)
def test_a_fault_is_named_with_its_line(read, lines, message):
    with pytest.raises(BadInput, match=f"chain.csv.*{message}"):
        read(*lines)


def test_a_title_that_cannot_be_read_is_noted(read):
    chain = read("Date: 1. Februar 2021", HEADER, ROW)
    assert chain.trading_date is None
    assert "line 1 is left out: the trading date '1. Februar 2021'" in chain.notes[0]


def test_the_command_prints_json(capsys):
    assert main(["chain", str(SAMPLES / "cboe_2019.dat"), "--json"]) == 0
    listed = json.loads(capsys.readouterr().out)
    assert listed[2] == {"symbol": "XYZ210305C01250000", "bid": "0.00", "ask": "0.05"}
    assert main(["chain", str(SAMPLES / "symbols.txt"), "--json"]) == 0
    assert {each["bid"] for each in json.loads(capsys.readouterr().out)} == {None}


def test_the_command_prints_for_people(capsys):
    assert main(["chain", str(SAMPLES / "cboe_2025.csv")]) == 0
    assert capsys.readouterr().out.splitlines()[-3:] == [
        "4 series of XYZ",
        "Trading date  2021-02-01",
        "Stock price   51.25",
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [([], "line 2: the row names no ticker"), (["--symbol", "BRK.B"], "such as BRKB")],
)
def test_a_plain_table_needs_a_good_symbol(capsys, options, message):
    assert main(["chain", str(SAMPLES / "plain.csv"), *options]) == 2
    assert message in capsys.readouterr().err

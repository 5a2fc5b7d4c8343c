"""One series, written in the layouts of public data services."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

COUNT = 96
VALUES = np.round(50 + 20 * np.sin(np.arange(COUNT)) + np.arange(COUNT) % 5, 1)
TIMES = {
    "year": pd.date_range("1921", periods=COUNT, freq="YS"),
    "quarter": pd.date_range("1996", periods=COUNT, freq="QS"),
    "month": pd.date_range("2012", periods=COUNT, freq="MS"),
    "week": pd.date_range("2014-06-01", periods=COUNT, freq="7D"),
    "day": pd.date_range("2019-11-20", periods=COUNT, freq="D"),
    "hour": pd.date_range("2019-12-30", periods=COUNT, freq="h"),
    "half hour": pd.date_range("2019-12-31", periods=COUNT, freq="30min"),
}
MONTH_NAMES = list(TIMES["month"][:12].strftime("%b"))
YEARS = range(2012, 2020)
DAYS = TIMES["hour"][::24]
BY_YEAR, BY_DAY = VALUES.reshape(-1, 12), VALUES.reshape(-1, 24)


@dataclass
class Layout:
    """A file, its step, and the names of its series. The first of them holds VALUES."""

    step: str
    text: str
    names: list[str]


def rows(step, form, count=COUNT):
    """Fill a form with t, the time; e, the next; v, the value; w, another; k, the row."""
    times = TIMES[step]
    return "".join(
        form.format(
            t=t,
            e=t + times.freq,
            v=v,
            w=VALUES[k * 37 % COUNT],
            k=k + 1,
            n=k * 7919 % 900 + 100,
            comma=str(v).replace(".", ","),
            year=1970 + (t.timestamp() + (t + times.freq).timestamp()) / 2 / 31_556_952,
            epoch=int(t.timestamp()),
            q=t.quarter,
            d=k // 24 + 1,
            he=t.hour + 1,
            slot=2 * t.hour + t.minute // 30 + 1,
        )
        + "\n"
        for k, (t, v) in enumerate(zip(times[:count], VALUES, strict=False))
    )


def table(step, header, form, *names, below=""):
    forms = [form] if isinstance(form, str) else form
    body = "".join(rows(step, one) for one in forms)
    return Layout(step, f"{header}\n{body}{below}".lstrip("\n"), list(names))


def line(*parts, sep=","):
    cells = [cell for part in parts for cell in ([part] if np.isscalar(part) else part)]
    return sep.join(map(str, cells)) + "\n"


def grid(header, labels, cells, before=(), after=(), sep=","):
    body = [
        line(before, label, row, after, sep=sep) for label, row in zip(labels, cells, strict=True)
    ]
    return "".join([line(*header, sep=sep) if header else "", *body])


def _weeks_from_sunday():
    wednesdays = TIMES["week"] + pd.Timedelta(days=3)
    return "".join(
        f"National,X,{day.year},{(day.day_of_year - 1) // 7 + 1},{value}\n"
        for day, value in zip(wednesdays, VALUES, strict=True)
    )


_MONTHS = TIMES["month"].strftime
_SEASONS = ["DJFMAMJJASONDJ"[k % 12 :][:3] for k in range(COUNT)]
_SUMMARIES = ["J-D", "D-N", "DJF", "MAM", "JJA", "SON"]
_CLOCKS = [f"{hour % 24}:00" for hour in range(1, 25)]
_BAND = ["Year", MONTH_NAMES, "J-D", "Year"]

LAYOUTS = {
    "intervals": table(
        "hour",
        "Time (CET),Day-ahead load,Actual",
        "{t:%d.%m.%Y %H:%M} - {e:%d.%m.%Y %H:%M},{v},{w}",
        "Day-ahead load",
        "Actual",
    ),
    **{
        f"interval {form}": table("hour", "MTU,v", form + ",{v}", "v")
        for form in (
            "{t:%d/%m/%Y %H:%M:%S} - {e:%d/%m/%Y %H:%M:%S}",
            "{t:%d.%m.%Y %H:%M} - {e:%d.%m.%Y %H:%M} (CET)",
            "{t:%Y-%m-%d %H:%M} - {e:%H:%M}",
            "{t:%Y-%m-%d %H:%M}-{e:%H:%M}",
            "{t:%Y-%m-%dT%H:%MZ}/{e:%Y-%m-%dT%H:%MZ}",
        )
    },
    "intervals of days": table("week", "Week,v", "{t:%Y-%m-%d} - {e:%Y-%m-%d},{v}", "v"),
    "intervals of the clock": table(
        "hour", "Date,Hours,v", "{t:%Y-%m-%d},{t:%H:%M} - {e:%H:%M},{v}", "v"
    ),
    "start and end": table(
        "hour",
        "Datum;Anfang;Ende;Last [MWh]",
        "{t:%d.%m.%Y};{t:%H:%M};{e:%H:%M};{comma}",
        "Last [MWh]",
    ),
    "two dates": table("hour", "from,until,v", "{t:%Y-%m-%d %H:%M},{e:%Y-%m-%d %H:%M},{v}", "v"),
    "prose in comments": table(
        "month",
        "# Gas record\n# Written: Tue 9:15\n#\n#      decimal  mean  days\n#      date",
        "{t.year} {t.month:3} {year:9.3f} {v:6} -1",
        "column 4",
    ),
    "no header": table("month", "", "{t:%Y;%m};{year:.3f}; {v};1", "column 4"),
    "no header, but a title": table(
        "day", "Gauge at the old mill by the weir", "{t:%Y %j} {v}", "column 3"
    ),
    "no header, days": table("day", "", "{t:%Y %m %d} {year:.3f} {v}", "column 5"),
    "no header, hours": table("hour", "", "{t:%Y,%m,%d,%H},{v}", "column 5"),
    "no header, day of year": table("day", "", "{t:%Y %j} {v}", "column 3"),
    "no header, quarters": table("quarter", "", "{t.year},{q},{v}", "column 3"),
    "day of year": table("day", "Year #day Vol", "{t.year} {t.day_of_year:3} {v}", "Vol"),
    "parts in another language": table("month", "rok;miesiac;v", "{t:%Y;%m};{v}", "v"),
    "month before year": table("month", "Month,Year,v", "{t:%B,%Y},{v}", "v"),
    "three header rows": table(
        "day", "Price,Close,High\nTicker,X,X\nDate,,", "{t:%F},{v},{w}", "Close", "High"
    ),
    "three header rows, one column": table(
        "day", "Price,Close\nTicker,X\nDate,", "{t:%F},{v}", "Close"
    ),
    "two tickers": table(
        "day",
        "Price,Close,Close,Low,Low\nTicker,A,B,A,B\nDate,,,,",
        "{t:%F},{v},{w},{w},{v}",
        *("Close A", "Close B", "Low A", "Low B"),
    ),
    "a logger": table(
        "hour",
        "TOA5,Site,CR1000,Std\nTIMESTAMP,RECORD,AirT,RH\nTS,RN,Deg C,%\n,,Avg,Smp",
        "{t:%F %T},{k},{v},{w}",
        *("AirT", "RH"),
    ),
    "annotations": Layout(
        "hour",
        "\n".join(
            "#group,false,false,false,false,true\n#datatype,string,long,dateTime,double,string\n"
            "#default,_result,,,,\n,result,table,_time,_value,_field\n" + rows("hour", form)
            for form in (",,0,{t:%FT%TZ},{v},co", ",,1,{t:%FT%TZ},{w},temp")
        ),
        ["co", "temp"],
    ),
    "an id like a date": table(
        "day", "Invoice,Date,Total", "{n}-{t:%d}-{n}1,{t:%m/%d/%Y},{v}", "Total"
    ),
    "an id like an epoch": table("day", "ref,Date,Total", "1500000{k:03},{t:%F},{v}", "Total"),
    "a date of birth": table("day", "born,seen,v", "1{n:03}-03-04,{t:%F},{v}", "v"),
    "stacked frequencies": Layout(
        "month",
        "Title,Rate\nCDID,AB\nUnit,%\nRelease date,14-10-2025\nNext release,1 May 2026\nNotes,\n"
        + rows("year", "{t.year},{w}", 8)
        + rows("quarter", "{t.year} Q{q},{w}", 32)
        + rows("month", "{t:%Y %b},{v}"),
        ["Rate"],
    ),
    "months, then years": Layout(
        "month",
        "Made from our database.\n\n,Mkt,RF\n"
        + rows("month", "{t:%Y%m},{v},{w}")
        + "\n Annual Factors: January-December\n,Mkt,RF\n"
        + rows("year", "{t.year},{w},{v}", 8)
        + "\nCopyright 2020",
        ["Mkt", "RF"],
    ),
    "three tables": Layout(
        "hour",
        "latitude,longitude,elevation,timezone\n52.5,13.4,38.0,GMT\n\ntime,temp\n"
        + rows("hour", "{t:%FT%H:%M},{v}")
        + "\ntime,low,high\n"
        + rows("day", "{t:%F},{v},{w}", 4),
        ["temp"],
    ),
    "a thirteenth period": Layout(
        "month",
        "Series ID,Year,Period,Value\n"
        + rows("month", "CU1,{t.year},M{t:%m},{v}")
        + "CU1,2019,M13,7\nCU1,2019,S01,7\n",
        ["CU1"],
    ),
    "a thirteenth month": table(
        "month", "MSN,YYYYMM,Value", "EL,{t:%Y%m},{v}", "Value", below="EL,201913,600"
    ),
    "a buoy": table(
        "hour",
        "#YY  MM DD hh mm WSPD  GST\n#yr  mo dy hr mn  m/s  m/s",
        "{t:%Y %m %d %H} 50 {v} {w}",
        *("WSPD", "GST"),
    ),
    "a river gauge": table(
        "day",
        "# Provisional\n#\nagency_cd\tsite_no\tdatetime\tflow\tflow_cd\n5s\t15s\t20d\t14n\t10s",
        "USGS\t01646500\t{t:%F}\t{v}\tA",
        "flow",
    ),
    "a header block": table(
        "day",
        "-BEGIN HEADER-\nDates (month/day/year): 11/20/2019 through 02/23/2020\n"
        "Location: Latitude  52.5   Longitude 13.4\nMissing: -999\n-END HEADER-\nYEAR,DOY,T2M",
        "{t.year},{t.day_of_year},{v}",
        "T2M",
    ),
    "a weather station": Layout(
        "month",
        "Oxford\nLocation: 450900E 207200N, Lat 51.761 Lon -1.262, 63 metres amsl\n"
        "Estimated data is marked with a * after the value.\n"
        "   yyyy  mm   tmax    rain\n              degC      mm\n"
        + rows("month", "   {t.year}  {t.month:2}   {v}    {w}*").rstrip()
        + "  Provisional\nSite closed",
        ["tmax", "rain"],
    ),
    "a commented header": table(
        "hour",
        "# SOURCE: the institute, 2020\n# STN,YYYYMMDD,   HH,    T\n#",
        "  260,{t:%Y%m%d},{he:5},{v:5}",
        "T",
    ),
    "hours in digits": table(
        "hour", "STATIONS_ID;MESS_DATUM;QN;TT;eor", "44;{t:%Y%m%d%H};3;{v};eor", "44"
    ),
    "times with points": table(
        "hour", "Date;Time;CO;;", "{t:%d/%m/%Y;%H.%M.%S};{comma};;", "CO", below=";;;;\n"
    ),
    "settlement periods": table(
        "half hour", "SETTLEMENT_DATE,SETTLEMENT_PERIOD,ND", "{t:%d-%b-%Y},{slot},{v}", "ND"
    ),
    "hour ending": table("hour", "Date,Hr_End,load", "{t:%m/%d/%Y},{he},{v}", "load"),
    "calendar columns": table(
        "hour",
        "instant,dteday,mnth,hr,weekday,lat,stamp,cnt",
        "{k},{t:%F},{t.month},{t.hour},{t:%w},52.5,{epoch},{v}",
        "cnt",
    ),
    "a release date": table(
        "month",
        "FLOW,LAST UPDATE,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG",
        ["X,14/03/24 23:00:00,AT,{t:%Y-%m},{v},", "X,14/03/24 23:00:00,BE,{t:%Y-%m},{w},p"],
        *("AT", "BE"),
    ),
    "facts below the header": table(
        "month",
        ",Rate,Rate_FLAGS\nunit,%,\nDecimals,2,\nlast update,2024-01-02 10:00:00,",
        "{t:%Y-%m},{v},",
        "Rate",
    ),
    "candles": table("hour", "", "{epoch}000,{v},{w},{epoch}999,0", "column 2", "column 3"),
    "weeks from Sunday": Layout(
        "week", "TYPE,REGION,YEAR,WEEK,ILI\n" + _weeks_from_sunday(), ["X"]
    ),
    "running seasons": Layout(
        "month",
        "SEAS YR ANOM\n" + grid((), _SEASONS, zip(_MONTHS("%Y"), VALUES, strict=True), sep=" "),
        ["ANOM"],
    ),
    "twelve stores": table(
        "year",
        "year,store,v",
        [f"{{t.year}},{n},{{v}}" for n in range(1, 13)],
        *map(str, range(1, 13)),
    ),
    "two numeric ids": table(
        "day",
        "id,date,shop_nbr,dept,sales",
        [f"{a}{b}{{k:03}},{{t:%F}},{a},{b},{{v}}" for a in (1, 2) for b in (5, 7)],
        *("1/5", "1/7", "2/5", "2/7"),
    ),
    "a bar in a name": table("hour", "MTU,Area,v", '"{t:%F %R}","BZN|DE","{v}"', "v"),
    "three dates a row": table(
        "hour", "_start,_stop,_time,v", "2019-01-01,2021-01-01,{t:%FT%TZ},{v}", "v"
    ),
    "intervals of hours": table("hour", "Date,Hour,v", "{t:%F},{t:%H} - {e:%H},{v}", "v"),
    "intervals without spaces": table("week", "Week;v", "{t:%d.%m.%Y}-{e:%d.%m.%Y};{v}", "v"),
    "marks on dates": table("month", "Month,v", "{t:%Y %b} (p),{v}", "v"),
    "marks at the ends of lines": Layout(
        "month", rows("month", "{t:%Y %m} {v}").rstrip() + " *", ["column 3"]
    ),
    "units below the names": table(
        "day", "when,flow,level\nUTC,litres,feet", "{t:%F},{v},{w}", "flow", "level"
    ),
    "from and to": table(
        "hour", "To day;To;From day;From;kWh", "{e:%d-%m-%Y;%T};{t:%d-%m-%Y;%T};{comma}", "kWh"
    ),
    "a hash for a name": table(
        "hour",
        'Title: cellar\n#,"Date Time, UTC+01:00",Lux (No: 7)',
        "{k},{t:%F %T},{v}",
        "Lux (No: 7)",
    ),
    "dates among the facts": table(
        "quarter",
        ",Coal,Gas,Oil\nUnit,t,t,t\nFirst,1996-01-01,1990-01-01,1980-04-01\nCode,A1X,B2X,C3X",
        "{t:%F},{v},{w},{w}",
        *("Coal", "Gas", "Oil"),
    ),
    **{
        f"names over some of the columns, {words}": table(
            "month",
            f"#           decimal     mean\n#              date    level   {words}",
            "{t.year} {t.month:4} {year:9.3f} {v:8} {w:8}",
            *("column 4", "column 5"),
        )
        for words in ("of sea", "in the a")
    },
    "a label written once": Layout(
        "month",
        grid(
            ["Port", "Way", _MONTHS("%b %Y")],
            [["Kiel", "in"], ["", "out"], ["Riga", "in"], ["", "out"]],
            [VALUES] * 4,
        ),
        ["Kiel/in", "Kiel/out", "Riga/in", "Riga/out"],
    ),
    "an id written once": Layout(
        "day",
        "port,day,v\n" + "".join(port + rows("day", ",{t:%F},{v}") for port in ("Kiel", "Riga")),
        ["Kiel", "Riga"],
    ),
    "no year": table("hour", "day,hour,v", "{d},{t.hour},{v}", "v"),
    "units": table("hour", "Time,latency", "{t:%F %T},{v} ms", "latency"),
    "degrees": table("hour", "Time;T", "{t:%F %T};{comma} °C", "T"),
    "flags": Layout(
        "month",
        line("unit,geo\\TIME", ["2011", "2011-12 "], _MONTHS("%Y-%m "), sep="\t")
        + line(
            "NR,AA", ["3 ", ": c"], [f"{v} {'bp'[: k % 3]}" for k, v in enumerate(VALUES)], sep="\t"
        ),
        ["NR,AA"],
    ),
    "a row a country": Layout(
        "year",
        "Data Source,Indicators,\n\nLast Updated Date,2024-06-28,\n\n"
        + grid(
            ["Name", "Code", "Lat", range(1921, 2017), ""],
            [["A", "AA", 1.5], ["B", "BB", 2]],
            [VALUES] * 2,
            after=[""],
        ),
        ["A", "B"],
    ),
    "a row a province": Layout(
        "day",
        grid(
            ["Province", "Country", "Lat", TIMES["day"].strftime("%m/%d/%y")],
            [["", "A", 1.5], ["", "B", 2], ["North", "B", 3]],
            [VALUES] * 3,
        ),
        ["A", "B", "North/B"],
    ),
    "years above quarters": Layout(
        "quarter",
        line("", [t.year if t.quarter == 1 else "" for t in TIMES["quarter"]])
        + line("item", [f"Q{t.quarter}" for t in TIMES["quarter"]])
        + line("GDP", VALUES)
        + line("Exports", VALUES),
        ["GDP", "Exports"],
    ),
    "years by months": Layout(
        "month",
        "Global means\n"
        + grid(["Year", MONTH_NAMES, _SUMMARIES], YEARS, BY_YEAR, after=["***"] * 6),
        ["value"],
    ),
    "years by months, in bands": Layout(
        "month",
        "Index in 0.01 degrees, base period: 1951-1980\n\n"
        + "\n".join(
            grid(_BAND, YEARS[k : k + 4], BY_YEAR[k : k + 4], after=[3, 2012], sep="  ")
            for k in (0, 4)
        )
        + "\nDivide by 100 to get degrees.",
        ["value"],
    ),
    "years by numbered months": Layout(
        "month", grid(["Year", range(1, 13)], YEARS, BY_YEAR), ["value"]
    ),
    "years by months, no header": Layout(
        "month",
        " 2012 2019\n" + grid((), YEARS, BY_YEAR, sep="  ") + " -99.99\n Index\n",
        ["value"],
    ),
    "July to June": Layout(
        "month", grid(["Year", np.roll(MONTH_NAMES, 6)], YEARS, BY_YEAR), ["value"]
    ),
    "months by years": Layout(
        "month",
        grid(["Month", YEARS], [*MONTH_NAMES, "Total"], [*BY_YEAR.T, BY_YEAR.sum(1)]),
        ["value"],
    ),
    "months by years, for each id": Layout(
        "month",
        grid(["Entity", "Year", YEARS[::-1]], range(1, 13), BY_YEAR.T[:, ::-1], before=["A"])
        + grid((), range(1, 13), BY_YEAR.T, before=["B"]),
        ["A", "B"],
    ),
    "years by quarters": Layout(
        "quarter",
        grid(["Year", "Q1", "Q2", "Q3", "Q4"], range(1996, 2020), VALUES.reshape(-1, 4)),
        ["value"],
    ),
    "days by hours": Layout(
        "hour",
        grid(["Customer", "date", _CLOCKS], DAYS.strftime("%d/%m/%Y"), BY_DAY, before=[7])
        + grid((), DAYS.strftime("%d/%m/%Y"), BY_DAY, before=[9]),
        ["7", "9"],
    ),
    **{
        f"days by {names[0]}": Layout(
            "hour",
            grid(["Date", names, "Total"], DAYS.strftime("%F"), BY_DAY, after=[9]),
            ["value"],
        )
        for names in (
            range(24),
            range(1, 25),
            [f"HE{hour:02}" for hour in range(1, 25)],
            [f"{hour}h" for hour in range(24)],
        )
    },
    "hours by days": Layout(
        "hour", grid(["Time", DAYS.strftime("%F")], _CLOCKS, BY_DAY.T), ["value"]
    ),
    "numbered hours by days": Layout(
        "hour", grid(["Hour", DAYS.strftime("%F")], range(24), BY_DAY.T), ["value"]
    ),
}

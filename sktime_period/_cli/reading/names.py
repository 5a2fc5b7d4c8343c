"""What a column's name hints at. Contents decide, and these break ties."""

import re

_PARTS = {
    "year": "year|yr|yy|yyyy|jahr|ann[eé]e|a[nñ]o|anno|jaar",
    "quarter": "quarter|qtr|q|quartal|trimestre",
    "month": "month|mnth|mon|mo|mm|m|monat|mois|mes|period",
    "week": "week|wk|w|woche|kw|semaine|semana",
    "day": "(?:julian |[jy])?day|dayofyear|dy|dd|d|doy|tag|jour|d[ií]a",
    "hour": "hour|hr|hh|h|he|stunde|heure|hora|time|zeit|uhrzeit|hhmm",
    "slot": "period|interval|slot",
    "minute": "minute|min|mn|mm|mi",
    "second": "second|sec|ss",
}
_DATE = "(?:.* )?(?:date|datum|fecha|datetime|ds|dt|timestamp|epoch|unix|created)(?: .*)?"
_TIME = "t|ts|time|zeit|step|index|year|yr|jahr|month|week|day|quarter|hour|period|seconds?"
_ID = "series|name|key|item|sku|store|shop|sensor|station|site|region|zone|product|customer"
# What adds up over time, unlike a level or a rate.
_AMOUNT = (
    "(?:sub)?total|amount|sum|sales?|revenue|turnover|paid|payments?|spen[dt]|costs?|fees?|tips?"
    "|quantity|qty|units|count|orders|visits|clicks|steps|volume|bytes|kwh|rain(?:fall)?"
    "|betrag|umsatz|menge|summe|anzahl|montant|importe|cantidad"
)
_RATE = "average|avg|mean|rate|per|ratio|balance|cumulative|running"
_POSTCODE = r"zip[45]?|\w*(?:zip|postal|post|pin) ?code|plz|postleitzahl|cep|postnummer|postnr"
_NUMBERED = (
    "order|invoice|receipt|ticket|transaction|account|customer|serial|tracking|reference|phone"
    "|bestell|auftrags|rechnungs|beleg|kunden|commande|facture|pedido|factura"
)
_CODES = (
    r"(?:.* )?(?:id|key|sku|ean|upc|barcode|phone|tel|street|address|(?<!of )code|postal)",
    rf"(?!.*\b(?:{_AMOUNT})\b).*\b(?:{_POSTCODE})\b.*",
    rf".*(?:{_NUMBERED}) ?(?:id|no|nr|nbr|num|number|nummer|ref)",
    rf"(?:n[oº]?|num[eé]ro|n[uú]mero)(?: de)? (?:{_NUMBERED})",
)
_ROLES = {
    **{part: rf"(?:{w})(?: (?:of \w+|ending|number|no|utc|local))?" for part, w in _PARTS.items()},
    "date": _DATE,
    "time": rf"{_DATE}|(?:{_TIME}|[bhm]?jd)(?: \w{{1,7}})?",
    "series": f"(?:.* )?id|{_ID}",
    "code": "|".join(_CODES),
    "amount": rf"(?!.*\b(?:{_RATE})\b).*\b(?:{_AMOUNT})\b.*",
    "serial": "(?:.* )?(?:no|nr|number|transaction|order|invoice|ticket|record|ref|reference)",
    # What may be a code or a quantity: CAP, CP and NPA are postal codes in some countries.
    "label": f"{_ID}|{_NUMBERED}|mobile|cap|cp|npa",
    "nothing": r"column \d+",
}


def hints(name: str, *roles: str) -> bool:
    """Tell whether a name is one for any of the roles, as "Hour ending" is for "hour"."""
    spelled = re.sub(r"(?<=\w) ?#$", " no", written_name(name))  # as in "Order #"
    words = re.sub(r"[\W_]+|(?<=[a-z])(?=[A-Z])", " ", spelled).strip()
    return any(re.fullmatch(_ROLES[role], words, re.IGNORECASE) for role in roles)


def written_name(name: str) -> str:
    """Return a column's name without the number that tells it from an earlier one."""
    return re.sub(r" \(column \d+\)$", "", name)

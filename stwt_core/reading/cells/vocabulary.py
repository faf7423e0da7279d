"""The words, in English and Polish, by which headers and labels are recognised."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from stwt_core.reading.cells.quantities import CURRENCIES, UNITS


def _phrases(text: str) -> list[str]:
    return [phrase.strip() for phrase in text.split(",")]


# Without accents. Where two columns claim a role, the phrase that stands earlier wins.
_WHOLE = {
    "job": _phrases(
        """job, zadanie, zlecenie, order, work order, production order, zlecenie produkcyjne, zamowienie,
        project, projekt, task, praca, obiekt, budowa, odcinek, dzialka, auftrag, name, nazwa, product,
        produkt, wyrob, item, part, detal, element, batch, partia, lot, site, section, sku, wo"""
    ),
    "machine": _phrases(
        """machine, maszyna, workstation, work station, station, stanowisko, work center, work centre,
        workcenter, resource, zasob, gniazdo, urzadzenie, maschine, stage, etap, crew, brygada, process,
        proces, department, operation, operacja, op, activity, czynnosc, phase, faza, mach"""
    ),
    "step": _phrases("step, krok, sequence, seq, kolejnosc, position, pozycja, route, operation sequence"),
    "index": _phrases("id, no, nr, number, numer, lp, l p, index, idx, indeks, row, unnamed 0, code, kod"),
}
# These may stand beside a machine's name: "Cut due", "termin Cięcie".
_PART = {
    "release": _phrases(
        """release date, release time, release, released, ready date, ready time, ready, earliest start,
        available from, availability, available, arrival date, arrival time, arrival, not before,
        termin dostepnosci, data dostepnosci, czas dostepnosci, dostepnosc, dostepne od, dostepny od,
        termin gotowosci, data gotowosci, czas gotowosci, gotowosc, data zwolnienia, zwolnienie,
        najwczesniejszy start, najwczesniejszy termin, najwczesniej, data przybycia, czas przybycia,
        termin rozpoczecia, data rozpoczecia, start date, earliest"""
    ),
    "weight": _phrases(
        """late penalty, penalty, penalties, kara umowna, kara za spoznienie, kara za opoznienie, kara, kary,
        late fee, late cost, lateness cost, tardiness cost, cost if late, koszt spoznienia, koszt opoznienia,
        weight, weights, waga, wagi, gewicht, priority, priorytet, importance, waznosc"""
    ),
    "due": _phrases(
        """due date, due dates, due time, due day, due by, duedate, due, deadline, deadlines,
        termin zakonczenia, termin realizacji, termin wykonania, termin dostawy, termin oddania, termin,
        terminy, delivery date, ship date, ship by, promised date, promise date, promised, required date,
        required by, needed by, need by, target date, finish by, latest finish, data dostawy,
        data realizacji, data wysylki, data zakonczenia, liefertermin"""
    ),
    "time": _phrases(
        """processing time, processing times, process time, proc time, operation time, run time, runtime,
        czas wykonania, czas wykonywania, czas trwania, czas operacji, czas obrobki, czas realizacji,
        czas pracy, duration, durations, time, times, czas, czasy, dauer, zeit, pracochlonnosc, ptime"""
    ),
}
_ALSO_WHOLE = {"time": _phrases("processing, proc, pt, dur"), "weight": _phrases("fine, wt"), "due": ["dd"]}
_SYMBOLS = {"p": "time", "t": "time", "d": "due", "w": "weight", "r": "release"}
# A header with one of these words describes a job, and is no machine.
_DETAILS = frozenset(
    _phrases(
        """qty, quantity, quantities, amount, count, pcs, pieces, units, ilosc, liczba, szt, sztuk, sztuki,
        naklad, menge, customer, client, klient, klienta, odbiorca, kontrahent, inwestor, supplier, dostawca,
        comment, comments, remark, remarks, note, notes, uwagi, uwaga, komentarz, notatki, description, opis,
        status, price, cena, cost, costs, koszt, koszty, value, wartosc, revenue, profit, zysk, margin,
        budget, budzet, id, sku, ean, code, kod, ref, reference, invoice, faktura, phone, telefon, year, rok,
        category, kategoria, type, typ, size, rozmiar, length, dlugosc, width, szerokosc, height, wysokosc,
        area, powierzchnia, volume, objetosc, mass, masa, owner, slack, lateness, tardiness, spoznienie,
        opoznienie, completion, makespan, total, totals, sum, suma, razem, lacznie, laczny, ogolem, average,
        srednia, version, revision,
        unnamed, date, quant, ilosci, kosztow, zip, vat, tax, discount, rabat, stawka"""
    )
)
_ALSO_VERBS = frozenset(_phrases("size, length, width, height, type, area, count, code, mass, volume"))
_WHOLE_DETAILS = _phrases(
    """start, end, start time, end time, finish time, lead time, koniec, poczatek, data, week, tydzien,
    month, miesiac, po, unit, jednostka, group, grupa, colour, color, kolor, material, rank, late, rate"""
)
_NUMBERING = frozenset(_phrases("id, no, nr, number, num, numer, name, nazwa, code, kod, index, idx, ref"))
_GENITIVES = {
    "zadania": "zadanie", "zadan": "zadanie", "zlecenia": "zlecenie", "zamowienia": "zamowienie",
    "projektu": "projekt", "produktu": "produkt", "wyrobu": "wyrob", "partii": "partia", "obiektu": "obiekt",
    "maszyny": "maszyna", "stanowiska": "stanowisko", "etapu": "etap", "operacji": "operacja",
    "kroku": "krok", "brygady": "brygada",
}  # fmt: skip
_TOTAL = re.compile(
    r"(grand |sub ?)?totals?|sum|suma( koncowa)?|razem|lacznie|ogolem|podsumowanie|w sumie|gesamt|summe"
    r"|average|avg|mean|srednia|srednio"
)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_MEASURES = frozenset(_phrases("kg, g, lb, lbs, t, mm, cm, km, m2, m3, m², m³, pcs, szt, %"))


@dataclass(frozen=True)
class Heading:
    """What a header cell says.

    `kind` is a role, 'index', 'detail' or '' for an unknown name. `rest` holds the words beside
    the role's own, which may name a machine. A `symbol` such as d or w2 may as well be a machine.
    """

    name: str
    kind: str = ""
    rest: tuple[str, ...] = ()
    rank: int = 0
    unit: str = ""
    currency: str = ""
    symbol: bool = False

    @property
    def is_plain_role(self) -> bool:
        return self.kind not in ("", "detail") and not self.symbol and not self.rest


def words(text: str) -> tuple[str, ...]:
    """'Due_dateŁódź2' is due, date, lodz, 2."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200]).casefold().replace("ł", "l")
    plain = "".join(sign for sign in unicodedata.normalize("NFKD", text) if not unicodedata.combining(sign))
    return tuple(re.findall(r"[^\W\d_]+|\d+", plain))


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    name, unit, currency, measured = _without_unit(text) if len(text) <= 200 else (text, "", "", False)
    said = words(_BRACKETS.sub(" ", name[:200])) or words(name)
    kind, rest, rank, symbol = _meaning(said)
    if kind in _PART and said != words(name):  # "Due (Cut)"
        rest += words(" ".join(_BRACKETS.findall(name)))
    if name == "#":
        kind = "index"
    elif measured or (currency and not kind):  # "Weight (kg)" is no penalty, "Steel (PLN)" no time
        kind = "detail"
    elif not kind and len(said) == 1 and len(said[0]) > 2 and said[0] in UNITS:  # "Hours"
        kind, unit, rank = "time", UNITS[said[0]], 100
    return Heading(name, kind, rest, rank, unit, currency, symbol)


def is_unit(text: str) -> bool:
    """Whether a cell could stand in a row of units below the header."""
    inner = text.strip("()[]. ").casefold()
    return any(inner in known for known in (UNITS, CURRENCIES, _MEASURES, _UNIT_ROW))


_UNIT_ROW = _phrases("-, –, —, unit, units, jednostka, jm, j.m, date, data, h:mm, hh:mm, text, pkt, points")


def is_total(text: str) -> bool:
    """Whether a label is just a word such as Total or Razem."""
    return bool(_TOTAL.fullmatch(" ".join(words(heading(text).name))))


def mentions_total(text: str) -> bool:
    return any(_TOTAL.fullmatch(word) for word in words(text))


def numbered_kind(text: str) -> str:
    """'job' for a name such as J3 or 'Order 12', 'machine' for M2 or 'Stage 1', otherwise ''."""
    said = words(text)
    stem = " ".join(said[:-1])
    if not said or not (said[-1].isdecimal() or len(said[-1]) == 1):
        return ""
    if stem in ("j", "z", "zad", *_WHOLE["job"]) and stem not in ("task", "praca", "section", "part"):
        return "job"
    return "machine" if stem in ("m", "st", *_WHOLE["machine"]) else ""


def _without_unit(text: str) -> tuple[str, str, str, bool]:
    """Split 'Cut (min)', 'Cut, min' or 'time_h' into the name and what it is measured in."""
    endings = [(found[1], found.start(), found.end()) for found in _BRACKETS.finditer(text)]
    if last := re.search(r"(?:[,/]\s*|\s+(?:in|w)\s+|[\s_])([^\s_,/()\[\]]+)$", text):
        # A lone letter after a space tells machines apart: "Line H", "Oven D".
        lone = len(last[1]) == 1 and last[1] not in "h€$£" and last[0][0] not in ",/"
        if not lone and last[1].casefold() not in ("m2", "m3", "day", "second", "mm", "cm"):
            endings.append((last[1], last.start(), last.end()))
    for inner, start, end in endings:
        word = re.sub(r"^(in|w)\s+|(working|work)\s+|\s+robocz\w+$", "", inner.casefold().strip(". "))
        name = " ".join((text[:start] + " " + text[end:]).split())
        if name and (word in UNITS or word in CURRENCIES or word in _MEASURES or word in ("h:mm", "hh:mm")):
            return name, UNITS.get(word, ""), CURRENCIES.get(word, ""), word in _MEASURES
    return text, "", "", False


def _is_detail(said: tuple[str, ...]) -> bool:
    found = _DETAILS.intersection(said)
    if found and found <= _ALSO_VERBS:  # "Batch size" is a detail; "Size press" and "Cut to size" are not
        return (said[-1] in found and "to" not in said) or "of" in said or said[-1] in _NUMBERING
    return bool(found) or said[:1] == ("data",)


def _meaning(said: tuple[str, ...]) -> tuple[str, tuple[str, ...], int, bool]:
    whole = " ".join(said)
    core = " ".join(_GENITIVES.get(word, word) for word in said if word not in _NUMBERING)
    for kind, phrases in _WHOLE.items():
        for phrase in (whole, core, core.removesuffix("s")):
            if phrase in phrases:
                return kind, (), 2 * phrases.index(phrase) + (phrase != whole and "name" not in said), False
    if whole in ("jobid", "jobname", "jobno", "machineid", "machinename"):
        return "job" if whole.startswith("job") else "machine", (), 1, False
    for kind, phrases in _ALSO_WHOLE.items():
        if whole in phrases:
            return kind, (), 50, False
    if whole in _WHOLE_DETAILS:
        return "detail", (), 0, False
    found = [
        (len(phrase.split()), kind, rank, phrase)
        for kind, phrases in _PART.items()
        for rank, phrase in enumerate(phrases)
        if f" {phrase} " in f" {whole} "
    ]
    if found:
        # "Due time Cut" is a due date: any other role beats a time, then the longer phrase wins.
        _, kind, rank, phrase = max(found, key=lambda match: (match[1] != "time", match[0]))
        rest = tuple(f" {whole} ".replace(f" {phrase} ", " ", 1).split())
        if kind != "time" or not _is_detail(rest):
            return kind, rest, rank, False
    if _is_detail(said):
        return "detail", (), 0, False
    if match := re.fullmatch(r"([ptdwr])(?: ?(?:i ?j|i|j)| (.+))?", whole):
        return _SYMBOLS[match[1]], tuple((match[2] or "").split()), 100, True
    if len(said) > 1 and (said[-1] in _NUMBERING or said[0] in _NUMBERING) and not said[-1].isdecimal():
        return "detail", (), 0, False
    return "", (), 0, False

"""How people and price integrations write their money."""

from fractions import Fraction
from functools import lru_cache
import re
from unicodedata import normalize

_CENT = "c ct cts cent cents ¢"
_DOLLAR = "$ dollar dollars"
_CROWN = "kr krone kroner krona kronor"
_PESO = "$ peso pesos"
_CENTAVO = "c ¢ centavo centavos"

# The names of a currency, and those of its hundredth.
_NAMES = {
    "AED": ("dh dirham", "fils"),
    "ARS": (_PESO, _CENTAVO),
    "AUD": (f"{_DOLLAR} A$ AU$", _CENT),
    "BGN": ("лв lev leva", "ст"),
    "BRL": ("R$ real reais", _CENTAVO),
    "CAD": (f"{_DOLLAR} C$ CA$", _CENT),
    "CHF": ("Fr SFr Franken franc francs", f"{_CENT} Rp Rappen centime centimes"),
    "CLP": (_PESO, ""),
    "CNY": ("¥ 元 yuan RMB", "分"),
    "COP": (_PESO, ""),
    "CZK": ("Kč Kc koruna korun", "hal haléř haléře haléřů"),
    "DKK": (f"{_CROWN} Dkr", "øre öre ore oere"),
    "EUR": (
        "€ euro euros euroa eurot eiro ευρώ евро",
        f"{_CENT} cnt centi centas centai centų centov centy centů centime centimes "
        "cént céntimo céntimos cêntimo cêntimos centimo centimos centesimo centesimi "
        "s snt sent senti sentti senttiä λεπτά цент цента",
    ),
    "GBP": ("£ pound pounds", "p pence penny GBX"),
    "HKD": (f"{_DOLLAR} HK$", _CENT),
    "HUF": ("Ft forint", "fillér"),
    "IDR": ("Rp rupiah", ""),
    "ILS": ("₪ NIS shekel", "agorot"),
    "INR": ("₹ Rs rupee rupees", "paisa paise"),
    "ISK": ("kr Ikr króna krónur", ""),
    "JPY": ("¥ 円 yen", ""),
    "KRW": ("₩ 원 won", ""),
    "MXN": (f"{_PESO} MX$", _CENTAVO),
    "MYR": ("RM ringgit", "sen"),
    "NOK": (f"{_CROWN} Nkr", "øre öre ore oere"),
    "NZD": (f"{_DOLLAR} NZ$", _CENT),
    "PHP": ("₱ peso pesos", _CENTAVO),
    "PLN": ("zł zl złoty złotych", "gr grosz grosze groszy"),
    "RON": ("leu lei", "ban bani"),
    "RSD": ("din дин dinar", "para"),
    "RUB": ("₽ руб", "коп"),  # noqa: RUF001
    "SEK": (f"{_CROWN} Skr", "öre øre ore oere"),
    "SGD": (f"{_DOLLAR} S$", _CENT),
    "THB": ("฿ บาท baht", "satang"),
    "TRY": ("₺ TL lira", "kr kuruş"),
    "TWD": (f"{_DOLLAR} NT$ 元", ""),
    "UAH": ("₴ грн hryvnia", "коп"),
    "USD": (f"{_DOLLAR} US$", f"{_CENT} US¢"),
    "VND": ("₫ đ dong", ""),
    "ZAR": ("R rand", _CENT),
}


def plain(text: str) -> str:
    """Without what makes no difference: case, spaces, dots and dashes."""
    return re.sub(r"[\s._·⋅*()-]", "", normalize("NFKC", text)).casefold()


@lru_cache(maxsize=32)
def worth(money: str, currency: str) -> Fraction | None:
    """What one of it is in a currency. None unless it is known to be that money."""
    own, small = (_plain_set(each) for each in _NAMES.get(currency, ("", "")))
    own.add(plain(currency))
    # A hundredth may say whose it is: "c€", "Euro cent".
    small |= {
        joined
        for big in own
        for part in small
        for joined in (big + part, part + big)
        # "C$" is Canada's dollar.
        if joined != "c$"
    }
    # Only its case tells pence from pounds here.
    if money.strip() == "GBp" and currency == "GBP":
        return Fraction(1, 100)
    if plain(money) in own:
        return Fraction(1)
    return Fraction(1, 100) if plain(money) in small else None


def _plain_set(names: str) -> set[str]:
    return set(map(plain, names.split()))

"""The countries, locales and currencies that a new sandbox knows."""

from typing import NamedTuple


class Country(NamedTuple):
    iso: str
    iso3: str
    name: str
    locale: str = ""
    # Percent, for the standard tax and the two reduced ones.
    tax_rates: tuple[float, ...] = ()


COUNTRIES = (
    Country("DE", "DEU", "Germany", "de-DE", (19, 7)),
    Country("AT", "AUT", "Austria", "de-AT", (20, 13, 10)),
    Country("AU", "AUS", "Australia", "en-AU"),
    Country("BE", "BEL", "Belgium", "nl-BE", (21, 12, 6)),
    Country("BG", "BGR", "Bulgaria", "bg-BG", (20, 9)),
    Country("BR", "BRA", "Brazil", "pt-BR"),
    Country("CA", "CAN", "Canada", "en-CA"),
    Country("CH", "CHE", "Switzerland", "de-CH"),
    Country("CN", "CHN", "China", "zh-CN"),
    Country("CY", "CYP", "Cyprus", "el-CY", (19, 9, 5)),
    Country("CZ", "CZE", "Czechia", "cs-CZ", (21, 15, 10)),
    Country("DK", "DNK", "Denmark", "da-DK", (25,)),
    Country("EE", "EST", "Estonia", "et-EE", (20, 9)),
    Country("ES", "ESP", "Spain", "es-ES", (21, 10, 4)),
    Country("FI", "FIN", "Finland", "fi-FI", (24, 14, 10)),
    Country("FR", "FRA", "France", "fr-FR", (20, 10, 5.5)),
    Country("GB", "GBR", "United Kingdom", "en-GB", (20, 5)),
    Country("GR", "GRC", "Greece", "el-GR", (24, 13, 6)),
    Country("HR", "HRV", "Croatia", "hr-HR", (25, 13, 5)),
    Country("HU", "HUN", "Hungary", "hu-HU", (27, 18, 5)),
    Country("IE", "IRL", "Ireland", "en-IE", (23, 13.5, 9)),
    Country("IN", "IND", "India", "hi-IN"),
    Country("IT", "ITA", "Italy", "it-IT", (22, 10, 5)),
    Country("JP", "JPN", "Japan", "ja-JP"),
    Country("LT", "LTU", "Lithuania", "lt-LT", (21, 9, 5)),
    Country("LU", "LUX", "Luxembourg", "fr-LU", (17, 8, 3)),
    Country("LV", "LVA", "Latvia", "lv-LV", (21, 12, 5)),
    Country("MT", "MLT", "Malta", "mt-MT", (18, 7, 5)),
    Country("MX", "MEX", "Mexico", "es-MX"),
    Country("NL", "NLD", "Netherlands", "nl-NL", (21, 9)),
    Country("NO", "NOR", "Norway", "nb-NO"),
    Country("NZ", "NZL", "New Zealand", "en-NZ"),
    Country("PL", "POL", "Poland", "pl-PL", (23, 8, 5)),
    Country("PT", "PRT", "Portugal", "pt-PT", (23, 13, 6)),
    Country("RO", "ROU", "Romania", "ro-RO", (19, 9, 5)),
    Country("SE", "SWE", "Sweden", "sv-SE", (25, 12, 6)),
    Country("SI", "SVN", "Slovenia", "sl-SI", (22, 9.5)),
    Country("SK", "SVK", "Slovakia", "sk-SK", (20, 10)),
    Country("US", "USA", "United States", "en-US"),
)

LANGUAGE_NAMES = {"de": "Deutsch", "en": "English", "es": "Español", "fr": "Français", "it": "Italiano"}


class Currency(NamedTuple):
    name: str
    symbol: str
    per_euro: float = 1
    decimals: int = 2


CURRENCIES = {
    "CHF": Currency("Swiss francs", "Fr", 1.1),
    "CZK": Currency("Czech koruna", "Kč", 26.735),
    "DKK": Currency("Danish krone", "kr", 7.47),
    "EUR": Currency("Euro", "€"),
    "GBP": Currency("Pound", "£", 0.89),
    "JPY": Currency("Yen", "¥", 160, 0),
    "KWD": Currency("Kuwaiti dinar", "KD", 0.33, 3),
    "NOK": Currency("Norwegian krone", "kr", 10.5),
    "PLN": Currency("Złoty", "zł", 4.33),
    "SEK": Currency("Swedish krona", "kr", 10.51),
    "USD": Currency("US dollar", "$", 1.17),
}

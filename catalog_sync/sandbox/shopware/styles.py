"""What HTML Purifier leaves of a style attribute."""

import re

_PROPERTY = re.compile(
    r"(margin|padding)(-(top|right|bottom|left))?"
    r"|border(-(top|right|bottom|left))?(-(color|style|width))?|border-(collapse|spacing)"
    r"|background(-(attachment|color|image|position|repeat|size))?"
    r"|font(-(family|size|style|variant|weight))?|list-style(-(image|position|type))?"
    r"|text-(align|decoration|indent|transform)|((min|max)-)?(width|height)|(letter|word)-spacing"
    r"|caption-side|clear|color|float|line-height|table-layout|vertical-align|white-space"
)
_COLOURS = {
    "aqua": "#00FFFF",
    "black": "#000000",
    "blue": "#0000FF",
    "fuchsia": "#FF00FF",
    "gray": "#808080",
    "green": "#008000",
    "lime": "#00FF00",
    "maroon": "#800000",
    "navy": "#000080",
    "olive": "#808000",
    "orange": "#FFA500",
    "purple": "#800080",
    "red": "#FF0000",
    "silver": "#C0C0C0",
    "teal": "#008080",
    "white": "#FFFFFF",
    "yellow": "#FFFF00",
}


def clean_style(style: str) -> str:
    kept: dict[str, str] = {}
    for declaration in style.split(";"):
        name, _, value = declaration.partition(":")
        name, value = name.strip().lower(), value.replace("!important", "").strip()
        if value and _PROPERTY.fullmatch(name) and "var(" not in value:
            kept[name] = _value(name, value)
    return "".join(f"{name}:{value};" for name, value in kept.items())


def _value(name: str, value: str) -> str:
    if name == "font-family":
        return ", ".join(family.strip().replace('"', "'") for family in value.split(","))
    value = re.sub(r"rgba?\([^)]*\)", lambda colour: colour[0].replace(" ", ""), value)
    return " ".join(_COLOURS.get(word.lower(), word) for word in value.split())

"""HTML and SVG as a tree, so that a text can never become markup."""

from collections.abc import Iterable, Sequence
from xml.etree.ElementTree import Element

Content = Element | str | Iterable["Content"] | None


def el(tag: str, *content: Content, **attributes: str | float | None) -> Element:
    """`tag` may bring classes, as in "td.number". An attribute's underscores stand for dashes."""
    name, *classes = tag.split(".")
    element = Element(name, {"class": " ".join(classes)} if classes else {})
    for key, value in attributes.items():
        if value is not None:
            element.set(
                key.replace("_", "-"), _printable(value) if isinstance(value, str) else f"{round(value, 2):g}"
            )
    _append(element, content)
    return element


def _append(element: Element, content: Content) -> None:
    if isinstance(content, Element):
        element.append(content)
    elif not isinstance(content, str):
        for part in content or ():
            _append(element, part)
    elif len(element):
        element[-1].tail = (element[-1].tail or "") + _printable(content)
    else:
        element.text = (element.text or "") + _printable(content)


def _printable(text: str) -> str:
    """A name must not turn the writing around it backwards. Some scripts need their joiners."""
    return (
        text
        if text.isprintable()
        else "".join(c if c.isprintable() or c in "\xa0\u200c\u200d" else " " for c in text)
    )


def table(names: Sequence[str], numbers: Sequence[str], rows: Iterable[Sequence[Content]]) -> Element:
    """Columns of names, then columns of numbers."""
    styles = [""] * len(names) + [".number"] * len(numbers)
    head = el(
        "tr",
        (el(f"th{style}", text, scope="col") for style, text in zip(styles, [*names, *numbers], strict=True)),
    )
    body = (
        el("tr", (el(f"td{style}", cell) for style, cell in zip(styles, row, strict=True))) for row in rows
    )
    return el("table", el("thead", head), el("tbody", body))


def section(title: str, *content: Content) -> Element:
    return el("section", el("h2", title), content)


def stacked(parts: Iterable[Content]) -> list[Element]:
    return [el("div", part) for part in parts]

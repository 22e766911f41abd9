"""Tables as aligned text."""

from collections.abc import Sequence


def aligned(rows: Sequence[Sequence[object]], *, text_columns: Sequence[int] = (0,)) -> str:
    """Rows of cells in columns: text to the left, and figures to the right."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    layout = "  ".join(
        f"{{:{'<' if index in text_columns else '>'}{width}}}" for index, width in enumerate(widths)
    )
    return "\n".join(f"  {layout.format(*row)}".rstrip() for row in cells)

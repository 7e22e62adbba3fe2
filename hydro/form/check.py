"""How a hull file was read: its size, its frame, and what was repaired."""

from dataclasses import dataclass, field

from hydro.geometry.hull import Hull
from hydro.geometry.topology import Edges
from hydro.results import Column, Result, Row, Table, for_size

_COLUMNS = (
    Column("length_m", "Length", "m"),
    Column("breadth_m", "Breadth", "m"),
    Column("depth_m", "Depth", "m"),
    Column("volume_m3", "Volume", "m³", 1),
    Column("surface_area_m2", "Surface", "m²", 1),
    Column("bodies", "Bodies", "", 0),
)
_EXTENTS = tuple(Column(f"{axis}_{end}_m", f"{axis} {end}", "m") for axis in "xyz" for end in ("min", "max"))


@dataclass(frozen=True, eq=False, kw_only=True)
class HullCheck(Result):
    kind = "check"
    title = "Hull check"

    hull: Hull = field(repr=False)

    @property
    def rows(self) -> list[Row]:
        hull, mesh = self.hull, self.hull.mesh
        bodies = int(Edges.of(mesh.faces).patches().max()) + 1
        sizes = (*mesh.extents[:2].tolist(), hull.depth, hull.body.volume, float(mesh.areas.sum()), bodies)
        values = (*sizes, *mesh.bounds.T.ravel().tolist())
        row = {column.key: value for column, value in zip((*_COLUMNS, *_EXTENTS), values, strict=True)}
        facts = {"deck_supplied": bool(len(hull.mending.deck)), "ends_at_waterline": hull.mending.ends_at_waterline}
        return [row | {"symmetric": hull.symmetric} | facts]

    def _tables(self) -> list[Table]:
        return [
            Table.of_rows(title, for_size(columns, self.hull.lpp), self.rows, stub=0, sheet=sheet)
            for title, sheet, columns in (
                ("The closed hull, over all; depth amidships", "Size", _COLUMNS),
                ("Extents in the ship frame", "Extents", _EXTENTS),
            )
        ]

    def _conclusions(self) -> list[str]:
        lines = ["Port and starboard give the same KN." if self.hull.symmetric else "Port and starboard differ."]
        if not self.hull.repairs:
            lines.append("The mesh is closed and faces outward, and was used as it is.")
        elif len(deck := self.hull.mending.deck):
            lines.append(f"The deck was supplied. Its lowest point is {deck[:, 2].min():.3f} m over the baseline.")
        return lines


def check_hull(hull: Hull) -> HullCheck:
    """The hull's dimensions and symmetry. Its frame and repairs are in the result's basis."""
    hull = Hull.of(hull)
    return HullCheck(basis=hull.basis(), warnings=hull.warnings, hull=hull)

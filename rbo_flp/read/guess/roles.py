"""Which table has which role, going by their names, their columns and the ids that they share."""

from functools import cache
from itertools import filterfalse, product
from typing import NamedTuple

from rbo_flp.problem.checks import listing
from rbo_flp.problem.instance import check_size
from rbo_flp.read.grids.cells import Grid
from rbo_flp.read.guess import vocabulary
from rbo_flp.read.guess.catalog import Catalog
from rbo_flp.read.guess.columns import RoleTable
from rbo_flp.read.guess.layouts import Layout, best_layout
from rbo_flp.read.guess.shared_ids import id_lines, labels_along, other_edge
from rbo_flp.read.guess.vocabulary import HINT, TABLES, TIMES, USUAL, match, mentions, title_says
from rbo_flp.read.messages import Cure, Question, one_of
from rbo_flp.read.options import Options
from rbo_flp.read.plan import COORDINATES, ID_FIELD, OTHER, QUANTITIES, REQUIRED
from rbo_flp.read.tables.table import Table

SHORTLIST = 6
Pair = tuple[Table, ...]  # as the sites and as the customers


class Roles(NamedTuple):
    sides: list[RoleTable]
    layouts: list[Layout]  # of the tables that could hold the costs, the likeliest first
    spare: list[Table]  # the others, which may hold a further column


class Signs(NamedTuple):
    """That a table lists the sites, or the customers, going by it alone. The strongest first."""

    named: int  # it is named for the role (2, 1), or belies it (-1)
    title: int
    headings: int = 0
    id_heading: int = 0


class RoleFinder:
    def __init__(self, catalog: Catalog, options: Options) -> None:
        self.catalog, self.options, self.tables = catalog, options, catalog.candidates(options)
        self.as_role = cache(lambda table, role: RoleTable(table, role, options))
        self.signs, self.layouts = cache(self._signs), cache(self._layouts)

    def roles(self) -> Roles:
        best = self._best_pair()
        layouts = self.layouts(best)
        tied = [x.table for x in layouts if self._as_costs(x) == self._as_costs(layouts[0])]
        both_named = all(map(title_says, best, OTHER))
        if len(tied) > 1 and (title_says(tied[0], "costs") or not both_named):
            raise _which("costs", tied)
        used = [*best, *(layout.table for layout in layouts)]
        spare = [table for table in self.tables[""] if table not in used]
        spare = [table for table in spare if table.key is None or title_says(table, "customers")]
        return Roles(list(map(self.as_role, best, OTHER)), layouts, spare)

    def _best_pair(self) -> Pair:
        lists = {role: self._shortlist(role) for role in OTHER}
        if all(len(tables) == 1 for tables in lists.values()):
            check_size(*(_least_count(self.as_role(some[0], role)) for role, some in lists.items()))
        # Other things being equal, there are fewer sites than customers.
        pairs = sorted(product(*lists.values()), key=lambda pair: len(pair[0].body))
        pairs = sorted(filter(self._is_plausible, pairs), key=self._as_pair, reverse=True)
        best, *others = pairs or [self._with_one_side_missing(lists)]
        for other in (pair for pair in others if self._as_pair(pair) == self._as_pair(best)):
            for role, *rivals in zip(OTHER, best, other):
                if rivals[0] is not rivals[1] and not self._complement(rivals, role):
                    raise _which(role, rivals)
        return best

    def _shortlist(self, role: str) -> list[Table]:
        tables = sorted(self.tables[role], key=lambda table: self.signs(table, role), reverse=True)
        if role not in self.options.tables:
            tables = [t for t in tables if self.signs(t, role).named >= 0 or title_says(t, role)]
        # Tables that are named for their role need no trial against others.
        best = max((self.signs(table, role).named for table in tables), default=0)
        return [t for t in tables[:SHORTLIST] if self.signs(t, role).named == best or best <= 0]

    def _is_shown(self, table: Table, role: str) -> bool:
        return role in self.options.tables or any(self.signs(table, role))

    def _is_plausible(self, pair: Pair) -> bool:
        if all(map(self._is_shown, pair, OTHER)):
            return True
        return pair[0] is not pair[1] and any(layout.is_whole for layout in self.layouts(pair))

    def _as_pair(self, pair: Pair) -> tuple[int, ...]:
        named, *weaker = map(sum, zip(*map(self.signs, pair, OTHER)))
        linking = [layout.table for layout in self.layouts(pair) if len(layout.lines) == 2]
        return named, any(table not in pair for table in linking), *weaker, bool(linking)

    def _signs(self, table: Table, role: str) -> Signs:
        side, other = self.as_role(table, role), self.as_role(table, OTHER[role])
        own, foreign = ([each.strength(f) for f in QUANTITIES[each.role]] for each in (side, other))
        title = title_says(table, role) if table.key is None else -title_says(table, other.role)
        belied = max(foreign) >= USUAL and max(own) < (HINT if title else USUAL)
        if belied or (title < USUAL and (_is_of_pairs(side, title, max(own)) or not table.body)):
            return Signs(-1, title)
        id_heading = "" if side.own_key is None else table.heading(side.own_key)
        is_matrix = title_says(table, "costs") and len(table.columns) > 2
        required = side.strength(REQUIRED[role])
        # Small numbers are shared by chance, so a fitting name and heading come before shared ids.
        fitting = title > 0 and bool(required or REQUIRED[role] in self.options.values)
        heads_ids = mentions(id_heading, TABLES[role]) and not is_matrix
        return Signs(2 if title == USUAL else fitting, title, sum(own) + required, heads_ids)

    def _complement(self, tables: list[Table], role: str) -> bool:
        """Whether two tables hold different columns of one, and are not versions of it."""
        fields = (*QUANTITIES[role], *COORDINATES)
        one, other = ({f for f in fields if self.as_role(t, role).strength(f)} for t in tables)
        return bool(one and other and not one & other)

    def _layouts(self, pair: Pair) -> list[Layout]:
        sides = list(map(self.as_role, pair, OTHER))
        upright = [t for t in self.tables["costs"] if type(t.grid) is Grid and t.key is None]
        found = [best_layout(self.as_role(table, "costs"), sides) for table in upright]
        if "costs" not in self.options.tables or len(found) > 1:
            found = [layout for layout in found if self._may_be_costs(layout, pair)]
        return sorted(found, key=self._as_costs, reverse=True)

    def _may_be_costs(self, layout: Layout, pair: Pair) -> bool:
        table = layout.table
        if table in pair:  # a column for each site, beside the demands
            labelled = [line for line in layout.lines.values() if not line.by_count]
            return len(labelled) == 2 and layout.header_row == table.header_row
        if layout.is_whole:
            return True
        # "Warehouse costs" is about one side, not about pairs.
        held = max(self.as_role(table, r).strength(f) for r in OTHER for f in QUANTITIES[r])
        title = title_says(table, "costs")
        is_short = len(table.body) <= max(len(side.body) for side in pair)
        about_one = held >= title and is_short and (layout.edge or len(table.columns) == 1)
        return bool(title) and not about_one

    def _as_costs(self, layout: Layout) -> tuple[int, ...]:
        table = layout.table
        texts, title = [*table.titles[:1], *table.header[:6]], title_says(table, "costs")
        distances, costs = (any(match(f, text) for text in texts) for f in ("distance", "cost"))
        times = any(mentions(text, TIMES) for text in texts) and not distances
        wanted = costs if self.options.cost_per_km is None else distances
        return title == USUAL, layout.is_whole, title, not times, wanted

    def _with_one_side_missing(self, lists: dict[str, list[Table]]) -> Pair:
        """The missing side are those that the costs name. Failing that, ask."""
        shown = {r: [table for table in lists[r] if self._is_shown(table, r)] for r in OTHER}
        role = "customers" if shown["facilities"] else "facilities"
        known = shown[OTHER[role]]
        mapped = [t for t in lists[role] if t not in known and self._is_mapped(t, role)]
        if known and not mapped:
            if drawn := self._named_in_costs(self.as_role(known[0], OTHER[role])):
                return (drawn, known[0]) if role == "facilities" else (known[0], drawn)
            mapped = known[:1] if role == "facilities" else []  # a site at every customer
        others = [table for table in self.tables[role] if not title_says(table, OTHER[role])]
        mapped = mapped or [table for table in others if self._is_mapped(table, role)]
        if not mapped:
            raise self.catalog.missing(role)
        mapped.sort(key=lambda table: len(table.body), reverse=role == "customers")
        if len(mapped) > 1:
            raise _which(role, mapped)
        cure = Cure(f"If it is {mapped[0].label}, say so with", **{role: mapped[0].address})
        raise Question(f"Nothing shows which table lists the {role}.", cure)

    def _is_mapped(self, table: Table, role: str) -> bool:
        return any(self.as_role(table, role).levels(axis) for axis in COORDINATES)

    def _named_in_costs(self, known: RoleTable) -> Table | None:
        for table in self.tables["costs"]:
            is_named = "costs" in self.options.tables or title_says(table, "costs")
            lines = id_lines(table, known) if is_named else []
            line = max(lines, key=lambda line: len(line.ids & line.labels), default=None)
            if line and (edge := other_edge(self.as_role(table, "costs"), line)):
                ids = ["id", *filterfalse(vocabulary.is_total, labels_along(table, edge, line))]
                name = f"{table.grid.name} (its labels, as there is no {OTHER[known.role]} table)"
                return Table(Grid(name, {row: [x] for row, x in enumerate(ids, 1)}), vocabulary)
        return None


def _is_of_pairs(side: RoleTable, title: int, strength: int) -> bool:
    table, about_costs = side.table, title_says(side.table, "costs")
    lists_pairs = all(any(match(f, cell) for cell in table.header[:30]) for f in ID_FIELD.values())
    is_orders = side.role == "customers" and strength and not about_costs
    unclaimed = not title and strength < USUAL and not is_orders
    return table.is_divided or (unclaimed and (lists_pairs or bool(about_costs and not strength)))


def _least_count(side: RoleTable) -> int:
    """At least so many rows remain, once a customer's orders are added up."""
    named = [len(side.table.labels(k)) for k in side.levels("id") if side.role == "customers"]
    return min(filter(None, named), default=len(side.table.body))


def _which(role: str, tables: list[Table]) -> Question:
    text = f"{listing(table.label for table in tables)} could each be the {role} table."
    return Question(text, Cure("Choose with", **{role: one_of(role, [t.address for t in tables])}))

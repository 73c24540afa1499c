"""The network sheet: nodes and pipes with their results beside them, the governing route, and a chart."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from firehead.engine.network.model import Link, Node
from firehead.engine.network.supply import PumpCurve
from firehead.functions.network_grids import HEADERS
from firehead.notation import read_edition
from firehead.tables import constant, tables
from firehead.tabular.headers import Column
from firehead.tabular.network_report import NetworkReport
from firehead.tabular.networks import NODE_COLUMNS, PIPE_COLUMNS
from firehead.text import Lang, Text, figure, same
from firehead.workbooks.addresses import MAX_ROW, Area, column_letters
from firehead.workbooks.sheets import page as styles
from firehead.workbooks.sheets.builder import Builder, reference
from firehead.workbooks.sheets.charts import BLUE, ORANGE, Plot, add_chart
from firehead.workbooks.sheets.form import NO, YES, Form, once_begun
from firehead.workbooks.sheets.lists import fitting_names, joint_names, pipe_names, size_names
from firehead.workbooks.sheets.page import Content, Formula, Page, Style

_ROWS_A_PAGE = {"nodes": 50, "pipes": 34}
_SPARE_ROWS, _MOST_PICKED_ROWS = 150, 700
_CURVE_POINTS, _PUMP_POINTS, _AREAS_SHOWN, _ROUTE_ROWS = 8, 4, 5, 30
_UNITS = {"length": "m", "flow": "L/min", "pressure": "MPa", "bore": "mm"}
_NODE_WIDTHS: dict[str, float] = {
    "id": 9,
    "elevation": 9,
    "k": 6,
    "demand": 8,
    "min_pressure": 13,
    "source": 7,
    "area": 11,
}
_PIPE_WIDTHS = {
    "id": 8,
    "from": 7,
    "to": 7,
    "pipe": 10,
    "size": 6.5,
    "length": 7,
    "fittings": 22,
    "joint": 7,
    "equiv_length": 12,
    "bore": 6,
    "c": 5,
}
_SIZING_WIDTHS = {"fixed": 6, "min_size": 10, "riser": 8}


def _numbers(*formats: str) -> list[Style]:
    return [replace(styles.NUMBER, number_format=code) if code else styles.LABEL for code in formats]


def network_sheet(
    report: NetworkReport | None, lang: Lang, notes: Mapping[str, Content], area: str | None = None
) -> bytes:
    """A blank sheet, or one that holds a solved network. `area` is the one chosen, not the worst found."""
    builder = Builder("network", lang)
    form = Form(builder, builder.page(Text("Results", "結果"), [26, 12, 11, 13, 12, 26]), 6)
    form.banner(Text("Hydraulic calculation of a network", "配管網の水力計算書"), styles.TITLE, 26)
    reason = f"IF({{stray}},{builder.words(*_STRAY)},{builder.why('{solved}')})"
    form.banner(Formula(f'IF(ISERROR({{solved}}),{reason},"")'), styles.ALERT, 24)
    form.project_lines(notes)
    points = _conditions(form, report, area)
    solver = _Solver(builder)
    _results(form, solver, points)
    _route_page(
        builder,
        solver,
        max(_ROUTE_ROWS, 2 * len(report.route) if report and len(report.route) > _ROUTE_ROWS else 0),
    )
    network = report.solution.network if report else None
    nodes = _input_page(
        builder,
        solver,
        "nodes",
        Text("Nodes", "節点"),
        NODE_COLUMNS,
        _NODE_WIDTHS,
        [_node(n) for n in network.nodes] if network else [],
    )
    links = [_link(link) for link in network.links] if network else []
    pipes = _input_page(
        builder, solver, "pipes", Text("Pipes", "管路"), PIPE_COLUMNS, _PIPE_WIDTHS | _SIZING_WIDTHS, links
    )
    form.helper("stray", f"{nodes}+{pipes}>0")
    form.helper(
        "begun", f"COUNTA({{nodes}},{{pipes}})>{len(_NODE_WIDTHS) + len(_PIPE_WIDTHS | _SIZING_WIDTHS)}"
    )
    return builder.content()


_STRAY = Text(
    "There is input below the last prepared row. Use Network on the ribbon, or `firehead network -o`, for a larger sheet.",
    "用意された行より下に入力があります。リボンの［配管網を計算］か firehead network -o で、行数の多い計算書を作成してください。",
)


class _Solver:
    """The solution's parts spill on a hidden page, and the printed cells pick from there.

    So users can insert rows, which Excel forbids inside an array, and a viewer that recalculates every
    array on opening (LibreOffice) still shows the stored figures without the add-in.
    """

    def __init__(self, builder: Builder) -> None:
        self._builder, self._column = builder, 1
        self._page = builder.page(Text("Solver", "計算"), [], is_hidden=True)

    def spill(self, part: str, rows: int) -> Area:
        """Name the part, with room for `rows` under its header."""
        area = Area(1, self._column, rows + 1, self._column + len(HEADERS[part]) - 1)
        self._enter(self._page, area, part)
        self._column = area.right + 2
        return area

    def _enter(self, page: Page, area: Area, part: str) -> None:
        settings = "{supply_head},{pump_curve},{area},{edition},{flow_detector}"
        call = (
            f'NETWORK_SOLVE({{nodes}},{{pipes}},"{part}",{settings},{area.shape[0]},"{self._builder.lang}")'
        )
        # Excel takes at most 255 characters when the add-in enters an array formula again.
        self._builder.array(page, area, Formula(once_begun(f"IF({{stray}},NA(),{call})")), styles.WORKING)
        self._builder.name(f"solved_{part}", page, area)

    def show(self, page: Page, area: Area, part: str, looks: Sequence[Style], has_row: str = "") -> None:
        """The part under its header. `has_row` tells, for row {row}, whether there is a result; by default they are counted."""
        if area.shape[0] > _MOST_PICKED_ROWS:  # a formula in each cell would make the workbook crawl
            self._enter(page, area, part)
            for row, column in area.positions():
                page.restyle(
                    row, column, styles.COLUMN_HEAD if row == area.top else looks[column - area.left]
                )
            return
        spilled = self.spill(part, area.shape[0] - 1)
        header = f"${column_letters(area.left)}${area.top}"
        if not has_row:
            count = page.put(
                area.top,
                area.right + 7,
                Formula(f'SUMPRODUCT(--(INDEX({{solved_{part}}},0,1)<>""))'),
                styles.WORKING,
            )
            has_row = f"ROW()-ROW({header})<${column_letters(count.left)}${count.top}"
        for across, (title, style) in enumerate(zip(HEADERS[part], looks, strict=True)):
            page.put(area.top, area.left + across, title, styles.COLUMN_HEAD)
            # One column at a time: formualizer reads the whole of INDEX's range for every cell.
            source = spilled._replace(left=spilled.left + across, right=spilled.left + across)
            picked = f"INDEX({reference(self._page, source)},ROW()-ROW({header})+1)"
            for row in range(area.top + 1, area.bottom + 1):
                shown = f'IF({has_row.replace("{row}", str(row))},{picked},"")'
                page.put(row, area.left + across, Formula(shown), style)


def _conditions(form: Form, report: NetworkReport | None, area: str | None) -> int:
    """Gives the number of rows for the pump's curve."""
    network, supply = (report.solution.network, report.solution.supply) if report else (None, None)
    form.heading(Text("Conditions", "計算条件"))
    editions = [edition.name for edition in tables().editions.values()]
    form.wide_input(
        "edition",
        Text("Friction standard", "摩擦損失計算の基準"),
        (network.edition if network else read_edition()).name,
        editions,
    )
    adds = Text(
        f"Adds {figure(constant('flow_detector_m'))} m at the source",
        f"ありの場合、給水点で {figure(constant('flow_detector_m'))} m を加算",
    )
    form.choice(
        "flow_detector",
        Text("Flow detector", "流水検知装置"),
        YES if network and network.flow_detector else NO,
        [YES, NO],
        adds,
    )
    form.choice(
        "area",
        Text("Area to show", "表示する区域"),
        area,
        [],
        Text("Blank: the worst", "空欄は最も不利な区域"),
    )
    note = Text(
        "Above elevation 0. With no head and no curve, the least is found",
        "標高 0 から測る。性能曲線とともに空欄なら必要な最小値を求める",
    )
    form.number(
        "supply_head",
        Text("Supply head, if given", "給水水頭（指定値）"),
        supply if isinstance(supply, float) else None,
        "m",
        note,
    )
    points = list(zip(supply.flows_lpm, supply.heads_m, strict=True)) if isinstance(supply, PumpCurve) else []
    page, top, count = form.page, form.next_row(), max(_PUMP_POINTS, len(points))
    page.put(
        top, 1, Text("Pump curve, if given", "ポンプ性能曲線（指定する場合）"), styles.LABEL, down=count + 1
    )
    page.put(top, 2, Text("Flow L/min", "吐出量 L/min"), styles.COLUMN_HEAD)
    page.put(top, 3, Text("Head m", "全揚程 m"), styles.COLUMN_HEAD)
    lifts = Text(
        "The pump lifts from the source's elevation. Convention: 100 m to 1 MPa.",
        "ポンプは給水点の標高から揚水する。慣例: 1 MPa は 100 m。",
    )
    page.put(top, 4, lifts, styles.NOTE, across=3, down=count + 1)
    for index in range(count):
        row = form.next_row()
        for column, value in enumerate(points[index] if index < len(points) else (None, None), start=2):
            page.put(row, column, value, styles.NUMBER_INPUT)
    form.builder.name("pump_curve", page, Area(top + 1, 2, top + count, 3))
    return count


def _results(form: Form, solver: _Solver, pump_points: int) -> None:
    page, off_page = form.page, form.last + 2
    keys = (
        "solved",
        "flow",
        "pump_head",
        "area_found",
        "governing",
        "rise",
        "pressure",
        "highest",
        "verdict",
        "remarks",
    )
    solver.spill("summary", len(keys))
    for row, key in enumerate(keys, start=2):
        form.helper(key, f"INDEX({{solved_summary}},{row},2)")
    curves = Area(18, off_page, 18 + max(_CURVE_POINTS, pump_points), off_page + 3)
    solver.show(page, curves, "curves", [styles.WORKING] * 4, "{begun}")
    form.heading(Text("Results", "計算結果"))
    lines = (
        (
            "source_head_m",
            "solved",
            Text("Source head", "給水水頭"),
            "m",
            Text("Above elevation 0", "標高 0 から測った水頭"),
            "0.00",
        ),
        (
            "total_head_m",
            "pump_head",
            Text("H  Pump head", "H  全揚程"),
            "m",
            Text("Above the source", "給水点の標高からの揚程"),
            "0.00",
        ),
        (
            "pump_flow_lpm",
            "flow",
            Text("Q  Flow", "Q  流量"),
            "L/min",
            Text("All open outlets", "開いている放水口の合計"),
            "0.0",
        ),
        ("shown_area", "area_found", Text("Area", "区域"), None, None, "General"),
        ("shown_outlet", "governing", Text("Governing outlet", "最も不利な放水口"), None, None, "General"),
        ("highest_mpa", "highest", Text("Highest outlet pressure", "最高の放水圧力"), "MPa", None, "0.000"),
    )
    for key, found, label, unit, note, code in lines:
        form.figure(
            key,
            label,
            f"{{{found}}}",
            unit,
            note or same(""),
            decimals=code,
            is_result=unit in ("m", "L/min"),
            points=15,
        )
    form.figure(
        "check",
        Text("Minimum pressures", "必要圧力の判定"),
        "{verdict}",
        None,
        Formula("{remarks}"),
        is_result=True,
    )
    form.heading(Text("The worst areas", "不利な区域の順位"))
    rows = [form.next_row() for _ in range(_AREAS_SHOWN + 1)]
    solver.show(page, Area(rows[0], 1, rows[-1], 5), "areas", _numbers("", "0.00", "0.0", "", "0.000"))
    form.heading(Text("Supply against demand", "供給と必要量の曲線"))
    rows = [form.next_row(18) for _ in range(12)]
    demand_x, demand_y, supply_x, supply_y = (
        Area(curves.top + 1, c, curves.bottom, c) for c in range(curves.left, curves.right + 1)
    )
    head, flow = form.builder.area_of("solved"), form.builder.area_of("flow")
    plots = [
        Plot(Text("Demand", "必要量"), demand_x, demand_y, styles.RED),
        Plot(Text("Supply", "供給"), supply_x, supply_y, BLUE),
        Plot(Text("Working point", "運転点"), flow, head, ORANGE, "diamond", None),
    ]
    add_chart(
        page,
        Area(rows[0], 1, rows[-1], form.last),
        (Text("Flow, L/min", "流量 L/min"), Text("Head, m", "水頭 m")),
        plots,
    )
    form.stamp()
    form.finish()


def _route_page(builder: Builder, solver: _Solver, rows: int) -> None:
    widths = [11, 11, 7, 7, 8, 8, 30, 9, 7, 10]
    page = builder.page(Text("Governing route", "最不利経路"), widths)
    last = len(widths)
    page.put(1, 1, Text("The governing route", "最も不利な経路の計算書"), styles.TITLE, across=last)
    page.height(1, 28)
    page.height(2, 26)
    route = Area(2, 1, 2 + rows, last)
    solver.show(
        page,
        route,
        "route",
        _numbers("", "", "", "0.0#", "0.0", "0.0#", "", "0.0#", "0.0#", "0.000"),
    )
    for row in range(3, route.bottom + 1):
        page.height(row, 18)
    detector = f"IF(FH_FLAG({{flow_detector}}),{figure(constant('flow_detector_m'))},0)"
    lines = (
        (
            Text("h2  Pipe loss, with any flow detector, m", "h2  配管の摩擦損失水頭（流水検知装置を含む）m"),
            f"SUM(J3:J{route.bottom})+{detector}",
        ),
        (Text("h3  Static head, m", "h3  落差 m"), "N({rise})"),
        (Text("Nozzle head, m", "放水圧力換算水頭 m"), f"N({{pressure}})*{figure(constant('m_per_mpa'))}"),
        (Text("H  Pump head, m", "H  全揚程 m"), f"SUM(J{route.bottom + 1}:J{route.bottom + 3})"),
    )
    for row, (label, formula) in enumerate(lines, start=route.bottom + 1):
        page.height(row, 18)
        page.put(row, 1, label, styles.NUMBER, across=last - 1)
        total = page.put(
            row, last, Formula(once_begun(formula)), replace(styles.RESULT, number_format="0.000")
        )
    builder.name("route_head_m", page, total)
    page.print_on_a4(Area(1, 1, total.bottom, last), one_page=rows == _ROUTE_ROWS, titles="2:2")


def _input_page(
    builder: Builder,
    solver: _Solver,
    key: str,
    title: Text,
    columns: tuple[Column, ...],
    widths: dict[str, float],
    typed: Sequence[dict[str, Content]],
) -> str:
    """One table with its results beside it. Gives a formula that counts the input below its last row."""
    page = builder.page(title, [*widths.values(), 1, 8, 9, 10, 9, 9])
    shown = max(1, math.ceil(len(typed) / _ROWS_A_PAGE[key])) * _ROWS_A_PAGE[key]
    table = Area(1, 1, 1 + shown + _SPARE_ROWS, len(widths))
    by_key = {column.key: column for column in columns}
    lists = {
        "pipe": pipe_names(),
        "size": size_names(),
        "min_size": size_names(),
        "joint": joint_names(),
        "fittings": fitting_names(),
    }
    lists |= {flag: ["○"] for flag in ("source", "fixed", "riser")}
    page.height(1, 28)
    for number, column in enumerate((by_key[name] for name in widths), start=1):
        unit = f"\n({_UNITS[column.quantity]})" if column.quantity in _UNITS else ""
        page.put(1, number, Text(column.key + unit, column.synonyms[0] + unit), styles.COLUMN_HEAD)
        style = styles.NUMBER_INPUT if column.quantity else styles.TEXT_INPUT
        for index in range(table.bottom - 1):
            page.put(index + 2, number, typed[index].get(column.key) if index < len(typed) else None, style)
        if column.key in lists:
            builder.offer(page, Area(2, number, table.bottom, number), lists[column.key], strict=False)
        if column.key in _SIZING_WIDTHS and not any(row.get(column.key) for row in typed):
            page.fold_column(number)
    builder.name(key, page, table)
    results = Area(1, table.right + 2, table.bottom, table.right + 6)
    formats = (
        ("", "0.00", "0.000", "0.0", "0.000") if key == "nodes" else ("", "0.0", "0.000", "0.0#", "0.0#")
    )
    solver.show(page, results, key, _numbers(*formats), 'A{row}<>""')
    for row in range(2, table.bottom + 1):
        page.height(row, 14)
    page.fold_rows(shown + 2, table.bottom)
    more = Text("For more rows, press + at the left edge.", "行を増やすには左端の［＋］を押します。")
    page.put(table.bottom + 1, results.left, more, replace(styles.FOOTNOTE, wraps=False))
    page.sheet.freeze_panes = "B2"
    page.print_on_a4(
        results._replace(left=1), landscape=key == "pipes", one_page=shown == _ROWS_A_PAGE[key], titles="1:1"
    )
    builder.name(
        f"below_{key}", page, table._replace(top=table.bottom + 1, bottom=min(table.bottom + 500, MAX_ROW))
    )
    return f"COUNTA({{below_{key}}})"


def _node(node: Node) -> dict[str, Content]:
    return {
        "id": node.id,
        "elevation": node.elevation_m,
        "k": node.k or None,
        "demand": node.demand_lpm or None,
        "min_pressure": node.min_pressure_mpa,
        "source": "○" if node.is_source else None,
        "area": ", ".join(node.areas),
    }


def _link(link: Link) -> dict[str, Content]:
    run = link.run
    return {
        "id": link.id,
        "from": link.start,
        "to": link.end,
        "pipe": run.pipe,
        "size": run.size,
        "length": run.length_m,
        "fittings": ", ".join(
            item.single + ("" if item.count == 1 else f"×{figure(item.count)}") for item in run.fittings
        ),
        "joint": tables().choices["joint"][run.joint].name if run.joint else None,
        "equiv_length": run.extra_length_m or None,
        "bore": run.bore_mm,
        "c": run.c,
        "fixed": "○" if run.is_fixed else None,
        "min_size": run.least_size,
        "riser": "○" if run.is_riser else None,
    }

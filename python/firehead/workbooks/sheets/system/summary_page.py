"""The first page: project, conditions, water, flow, head and power. Its figures are those of engine.duty."""

from firehead.engine.design import Design
from firehead.engine.systems import default_supply
from firehead.notation import read_edition
from firehead.tables import constant, tables
from firehead.text import Text, figure, joined
from firehead.workbooks.addresses import Area
from firehead.workbooks.sheets import page as styles
from firehead.workbooks.sheets.builder import Builder
from firehead.workbooks.sheets.form import Form, once_begun
from firehead.workbooks.sheets.page import Formula
from firehead.workbooks.sheets.system.inputs import add_choice, add_flag, add_number, number, number_or

TITLES = {
    "hydrant": Text("Hydrant system", "消火栓設備"),
    "sprinkler": Text("Sprinkler system", "スプリンクラー設備"),
    "spray": Text("Water spray system", "水噴霧消火設備"),
    "foam": Text("Foam system", "泡消火設備"),
    "standpipe": Text("Standpipe", "連結送水管"),
    "connected-spray": Text("Connected spray system", "連結散水設備"),
}
SHARED_ROWS = 3
HEAD = "0.00#"

_SUPPLIES = {"standpipe": ("inlet", "pump"), "connected-spray": ("inlet",)}
_CONVENTION = Text("Convention", "慣例")
_COUNTS = {
    "hydrant": (
        Text("Hydrants installed", "消火栓の設置個数"),
        Text("On the floor that has most; outdoors, all", "設置個数が最も多い階（屋外は全数）"),
    ),
    "sprinkler": (
        Text("Design heads, if given", "同時開放個数（指定値）"),
        Text(
            "Used where it is more than the law's count",
            "区分による個数より多いとき、または区分が空欄のときに採用",
        ),
    ),
    "standpipe": (
        Text("Outlets", "放水口の個数"),
        Text(
            "At an inlet, those in use; for a booster, on two adjacent floors",
            "送水口方式は同時使用数、ポンプは隣接する 2 の階の合計",
        ),
    ),
}
_ZONE_COUNT = (
    Text("Heads or nozzles", "ヘッド・ノズルの個数"),
    Text("All that discharge at once", "同時に放射する個数"),
)


def add_summary_page(builder: Builder, design: Design) -> None:
    _Summary(builder, design).write()


def _system_figure(name: str, if_none: str = "") -> str:
    return f'SYSTEM_FIGURE({{system_id}},"{name}"{"," if if_none else ""}{if_none})'


class _Summary:
    def __init__(self, builder: Builder, design: Design) -> None:
        self.builder, self.design, self.family = builder, design, design.system.family
        self.form = Form(builder, builder.page(Text("Calculation", "計算書"), [28, 12, 9, 11, 14, 28]), 6)
        self.stores_water = self.family not in _SUPPLIES
        self.has_aux = self.family == "sprinkler"

    def write(self) -> None:
        form = self.form
        form.banner(joined([TITLES[self.family], Text("calculation", "計算書")]), styles.TITLE, 26)
        errors = f'IF(ISERROR({{rated_head_m}}),{self.builder.why("{rated_head_m}")},"")'
        form.banner(Formula(errors), styles.ALERT, 22)
        form.project_lines(vars(self.design))
        self._conditions()
        self._outlets()
        if self.stores_water:
            self._water()
            self._shared()
        self._hose()
        self._head()
        self._governing_head()
        if self.family != "connected-spray":
            self._power()
        self._helpers()
        form.stamp()
        form.finish()

    def _conditions(self) -> None:
        form, design, constants = self.form, self.design, tables().constants
        form.heading(Text("Conditions", "計算条件"))
        names = [system.name for system in tables().systems.values() if system.family == self.family]
        form.wide_input("system", Text("System", "設備の種類"), design.system.name, names)
        editions = [edition.name for edition in tables().editions.values()]
        form.wide_input(
            "edition",
            Text("Friction standard", "摩擦損失計算の基準"),
            read_edition(design.edition).name,
            editions,
        )
        supply = design.supply or default_supply(design.system)
        supplies = _SUPPLIES.get(self.family, ("pump", "elevated-tank", "pressure-tank"))
        article = Formula(f'SYSTEM_ARTICLE({{system_id}},"","{self.builder.lang}")')
        add_choice(
            form, "supply", Text("Supply", "送水方式"), supply, article, dict.fromkeys([*supplies, supply])
        )
        detector = constants["flow_detector_m"]
        adds = Text(
            f"Adds {figure(detector.value)} m ({detector.source.en})",
            f"ありの場合 {figure(detector.value)} m を加算（{detector.source.ja}）",
        )
        add_flag(form, design, "flow_detector", Text("Flow detector", "流水検知装置"), adds)
        to_two = Text("Convention: each section to two decimals", "慣例: 区間ごとに小数第 2 位まで")
        add_choice(form, "rounding", Text("Rounding", "端数処理"), design.rounding, to_two)
        local = Text("Convention: follows the local standard", "慣例: 所轄の基準による")
        add_choice(
            form,
            "friction_flow",
            Text("Friction flow per outlet", "摩擦損失計算に用いる流量"),
            design.friction_flow,
            local,
        )
        basis = Text("Pressure and head", "圧力と水頭の換算")
        add_choice(form, "pressure_basis", basis, design.pressure_basis, constants["m_per_mpa"].citation)
        add_number(form, design, "head_margin", Text("Convention: 1 is none", "慣例: 1 は余裕なし"))

    def _outlets(self) -> None:
        form, design = self.form, self.design
        form.heading(Text("Flow and water", "吐出量と水源") if self.stores_water else Text("Flow", "送水量"))
        if self.has_aux:
            add_choice(form, "building", Text("Building", "防火対象物の区分"), design.building)
            add_choice(form, "head_type", Text("Head", "ヘッドの種別"), design.head_type)
            add_flag(form, design, "dry", Text("Dry or pre-action", "乾式・予作動式"))
            add_number(
                form,
                design,
                "installed",
                Text(
                    "If fewer than the law's count; open heads: the largest zone",
                    "規定の個数に満たないとき。開放型は最大の放水区域",
                ),
            )
        label, note = _COUNTS.get(self.family, _ZONE_COUNT)
        add_number(form, design, "count", note, label)
        count = "{count}"
        if self.has_aux:
            by_law = "SPRINKLER_HEADS({building},{head_type},{dry},{installed},{system_id})"
            count = f'IF({{building}}="",{{count}},MAX({by_law},{number_or("count", "0")}))'
        form.figure(
            "at_once",
            Text("In use at once", "同時に使用する個数"),
            once_begun(f"OUTLETS_AT_ONCE({{system_id}},{count})"),
            None,
        )
        add_number(
            form,
            design,
            "outlet_flow_lpm",
            Text("Blank: the law's. Required where it states none", "空欄は規定値。規定のない設備では必須"),
        )
        flow = once_begun("PUMP_FLOW({system_id},{at_once},{outlet_flow_lpm})")
        key = "outlets_flow_lpm" if self.stores_water else "pump_flow_lpm"
        form.figure(
            key,
            Text("Flow of this system", "この設備の吐出量")
            if self.stores_water
            else Text("Q  Flow", "Q  送水量"),
            flow,
            "L/min",
            is_result=not self.stores_water,
        )

    def _water(self) -> None:
        form, design, area = self.form, self.design, ""
        if self.family in ("spray", "foam"):
            area = ",{area_m2}"
            add_number(
                form,
                design,
                "area_m2",
                Text(
                    "Required where the law sets a flow per m²",
                    "床面積当たりの放射量の定めがある設備では必須",
                ),
            )
            density = _system_figure("density_lpm_m2", '"—"')
            form.helper("density_unknown", _system_figure("density_unknown", "0"))
            none = 'IF({density_unknown}=1,"","—")'
            by_area = f'IF({{density}}="—",{none},{{density}}*{number("area_m2")})'
            form.figure("density", Text("Flow per m²", "床面積 1 ㎡当たりの放射量"), density, "L/min")
            form.figure(
                "area_flow_lpm",
                Text("Flow over the area", "面積による放射量"),
                once_begun(by_area),
                "L/min",
                Text("Flow per m² × area", "1 ㎡当たりの放射量 × 面積"),
            )
        water = f"WATER_SOURCE({{system_id}},{{at_once}},{{outlet_flow_lpm}}{area})"
        if self.family == "hydrant":
            water = f'IF({{has_water}},{water},"—")'
            form.helper("has_water", f"{_system_figure('water_m3', '0')}>0")
        label = (
            Text("Foam solution", "泡水溶液の量")
            if self.family == "foam"
            else Text("Water for this system", "この設備の水源水量")
        )
        form.figure("system_water_m3", label, once_begun(water), "m³")
        if self.family == "foam":
            self._foam()

    def _foam(self) -> None:
        form, design = self.form, self.design
        add_number(
            form,
            design,
            "other_pipe_m3",
            Text("Branches that fill too; blank is 0", "同時に満たされる枝管など。空欄は 0"),
        )
        fill = f'FH_ROUND(SUM({{route_volume}})+{number_or("other_pipe_m3", "0")},"up",3)'
        note = Text(
            "The route's volume + the other piping (Regulation Art. 18(2))",
            "計算経路の内容積 + 経路外の内容積（規則18条2項）",
        )
        form.figure(
            "pipe_fill_m3",
            Text("Solution that fills the piping", "配管内を満たす泡水溶液"),
            once_begun(fill),
            "m³",
            note,
        )
        add_number(
            form,
            design,
            "concentration",
            Text("The concentrate's own: 3% is 0.03", "泡消火薬剤ごとの値。3% は 0.03"),
        )
        litres = f'FH_ROUND(({{system_water_m3}}+{{pipe_fill_m3}})*1000*{number("concentration")},"up",1)'
        note = Text(
            "All the solution × concentration (Regulation Art. 18(3))",
            "泡水溶液の合計 × 希釈容量濃度（規則18条3項）",
        )
        needed = once_begun(f'IF({{concentration}}="","",{litres})')
        form.figure("concentrate_l", Text("Concentrate", "泡消火薬剤の量"), needed, "L", note, is_result=True)

    def _shared(self) -> None:
        form, page = self.form, self.form.page
        heads = (
            Text("Other systems on this supply", "加圧送水装置を併用する設備"),
            Text("Flow, L/min", "吐出量 L/min"),
            Text("Head, m", "全揚程 m"),
            Text("Water, m³", "水源 m³"),
        )
        row = form.next_row()
        for column, head in enumerate(heads, start=1):
            page.put(row, column, head, styles.COLUMN_HEAD)
        count = max(SHARED_ROWS, len(self.design.shared))
        rule = Text(
            "Convention: flows and water add up; the highest head governs",
            "慣例: 吐出量と水源は合算し、全揚程は最も高い値をとる",
        )
        page.put(row, 5, rule, styles.NOTE, across=2, down=count + 1)
        terms: dict[str, list[str]] = {"shared_flow": [], "shared_head": [], "shared_water": []}
        for index in range(count):
            row = form.next_row()
            other = self.design.shared[index] if index < len(self.design.shared) else None
            page.put(row, 1, other.name if other else None, styles.TEXT_INPUT)
            values = (other.flow_lpm, other.head_m, other.water_m3) if other else (None, None, None)
            for column, (key, value) in enumerate(zip(terms, values, strict=True), start=2):
                cell = page.put(row, column, value, styles.NUMBER_INPUT)
                terms[key].append(f'IF(COUNTA(A{row}:D{row})=0,0,FH_NUMBER({cell},"{key}"))')
        self.builder.name("shared", page, Area(row - count + 1, 1, row, 4))
        for key, parts in terms.items():
            total = f"{'MAX' if key == 'shared_head' else 'SUM'}({','.join(parts)})"
            form.helper(key, f"IF(ROWS({{shared}})>{count},NA(),{total})")  # an inserted row has no term here
        by_area = (
            "MAX({outlets_flow_lpm},{area_flow_lpm})"
            if self.builder.has("area_flow_lpm")
            else "{outlets_flow_lpm}"
        )
        added = Text("This system + the others", "この設備 + 併用する設備")
        form.figure(
            "pump_flow_lpm",
            Text("Q  Pump flow", "Q  ポンプの吐出量"),
            once_begun(f"{by_area}+{{shared_flow}}"),
            "L/min",
            added,
            is_result=True,
        )
        fill = "+{pipe_fill_m3}" if self.family == "foam" else ""
        water = f'IF({{system_water_m3}}="—",IF({{shared_water}}>0,{{shared_water}},"—"),{{system_water_m3}}{fill}+{{shared_water}})'
        form.figure(
            "water_m3",
            Text("V  Water source", "V  水源の水量"),
            once_begun(water),
            "m³",
            added,
            is_result=True,
        )

    def _hose(self) -> None:
        form, design = self.form, self.design
        form.heading(Text("Head", "全揚程"))
        note, otherwise = (
            Text(
                "The maker's figure; blank is 0 where there is no hose",
                "巻出し管等のメーカー値。ホースのない設備では空欄は 0",
            ),
            "0",
        )
        if self.family == "hydrant":
            sizes = dict.fromkeys(figure(size) for size, _ in tables().hoses)
            form.choice(
                "hose_size",
                Text("Hose size", "ホースの呼称"),
                design.hose_size and figure(design.hose_size),
                sizes,
            )
            add_number(form, design, "hose_length_m")
            note = Text(
                "Blank: from the table. Easy-use, No. 2 and auxiliary: the maker's",
                "空欄は表の値。易操作性1号・2号・補助散水栓はメーカー値",
            )
            by_table = f"HOSE_LOSS({{hose_size}},{_system_figure('hose_lpm')},{{hose_length_m}})"
            otherwise = f'IF(OR({{hose_size}}="",{_system_figure("hose_lpm", "0")}=0),{number("given_hose_loss_m")},{by_table})'
        elif self.family == "standpipe":
            note, otherwise = tables().constants["standpipe_hose_m"].citation, number("given_hose_loss_m")
        elif self.family == "foam":
            otherwise = f"IF({_system_figure('cap', '0')}>0,{number('given_hose_loss_m')},0)"  # only mobile foam is capped
        add_number(form, design, "given_hose_loss_m", note)
        loss = once_begun(number_or("given_hose_loss_m", otherwise))
        as_given = None if self.family == "hydrant" else Text("As given above", "上記の指定値")
        form.figure(
            "hose_loss_m",
            Text("h1  Hose loss", "h1  ホース等の摩擦損失水頭"),
            loss,
            "m",
            as_given,
            decimals=HEAD,
        )

    def _head(self) -> None:
        form, design = self.form, self.design
        from_route = Text(
            "From the pipe sheet (Notice, Part 2)", "別紙「配管の摩擦損失計算」による（告示 第2）"
        )
        form.figure(
            "pipe_loss_m",
            Text("h2  Pipe loss", "h2  配管の摩擦損失水頭"),
            "{route_total}",
            "m",
            from_route,
            decimals=HEAD,
        )
        add_number(
            form,
            design,
            "static_head_m",
            Text(
                "From the suction level or inlet up to the outlet; not for an elevated tank",
                "吸水面・送水口から放水口までの高さ。高架水槽では不要",
            ),
        )
        add_number(
            form,
            design,
            "nozzle_pressure_mpa",
            Text(
                "Blank: the law's. Spray and foam: the maker's design pressure",
                "空欄は規定値。水噴霧・泡・連結散水はヘッドの設計圧力",
            ),
        )
        stated = _system_figure("nozzle_head_m", "0")
        typed = number("nozzle_pressure_mpa") + "*{m_per_mpa}"
        nozzle = f'IF(AND({{nozzle_pressure_mpa}}="",{stated}>0),{_system_figure("nozzle_head_m")},{typed})'
        form.figure(
            "nozzle_head_m", Text("Nozzle head", "放水圧力換算水頭"), once_begun(nozzle), "m", decimals=HEAD
        )
        head = _head_formula(
            "{system_id}", "{hose_loss_m},{pipe_loss_m}", "{static_head_m}", ",{given_nozzle_m}"
        )
        form.figure(
            "total_head_m",
            Text("H  Head of this system", "H  この設備の全揚程"),
            once_begun(head),
            "m",
            decimals=HEAD,
            is_result=True,
        )

    def _governing_head(self) -> None:
        form = self.form
        heads = ["{total_head_m}"]
        pressures = [
            "TANK_PRESSURE({system_id},{hose_loss_m},{pipe_loss_m},{static_head_m},{given_nozzle_m},{m_per_mpa})"
        ]
        if self.has_aux:
            for key in ("aux_hose_loss_m", "aux_pipe_loss_m", "aux_static_head_m"):
                add_number(
                    form,
                    self.design,
                    key,
                    Text(
                        "From its own sheet; blank if there is none",
                        "補助散水栓の計算書から転記。設けない場合は空欄",
                    ),
                )
            losses = "{aux_hose_loss_m},{aux_pipe_loss_m}"
            aux = _head_formula('"auxiliary-hydrant"', losses, "{aux_static_head_m}", "")
            form.figure(
                "aux_head_m",
                Text("Auxiliary hydrant: head", "補助散水栓の全揚程"),
                f'IF(COUNTA({losses},{{aux_static_head_m}})=0,"—",{aux})',
                "m",
                decimals=HEAD,
            )
            heads.append("{aux_head_m}")
            pressures.append(
                f'IF({{aux_head_m}}="—",0,TANK_PRESSURE("auxiliary-hydrant",{losses},{{aux_static_head_m}},"",{{m_per_mpa}}))'
            )
        if self.stores_water:
            heads.append("{shared_head}")
            pressures.append("{shared_head}/{m_per_mpa}")
        highest = once_begun(f"ROUND(MAX({','.join(heads)})*{{margin}},9)")
        form.figure(
            "design_head_m",
            Text("Head with margin", "余裕を見込んだ全揚程"),
            highest,
            "m",
            Text("The highest head × margin", "最も高い全揚程 × 余裕率"),
            decimals=HEAD,
        )
        tank = self.builder.words("Drop required", "必要な落差")
        pump = self.builder.words("Head required", "必要な全揚程")
        label = Formula(f'IF(IFERROR({{supply_id}}="elevated-tank",FALSE),{tank},{pump})')
        up = Text("Convention: up to a whole metre", "慣例: 1 m 単位に切上げ")
        form.figure("rated_head_m", label, once_begun("ROUNDUP({design_head_m},0)"), "m", up, is_result=True)
        pressure = f'FH_ROUND(MAX({",".join(pressures)})*{{margin}},"up",2)'
        applies = 'OR({supply_id}="pressure-tank",{supply_id}="inlet")'
        name = (
            Text("Pressure tank: pressure", "圧力水槽に必要な圧力")
            if self.stores_water
            else Text("Design inlet pressure", "設計送水圧力")
        )
        form.figure(
            "pressure_mpa",
            name,
            once_begun(f'IF({applies},{pressure},"—")'),
            "MPa",
            decimals="0.00",
            is_result=True,
        )

    def _power(self) -> None:
        form, design = self.form, self.design
        form.heading(Text("Power", "所要動力"))
        add_number(
            form,
            design,
            "efficiency",
            Text("The maker's; needed for the power", "メーカー値。未入力では動力を計算しません"),
        )
        add_number(
            form,
            design,
            "power_margin",
            Text("Convention: 1 is none; some ask for 1.1", "慣例: 1 は余裕なし（1.1 とする例もある）"),
        )
        power = "PUMP_POWER({pump_flow_lpm},{rated_head_m},{efficiency},{power_margin})"

        def of_pump(formula: str) -> str:
            return once_begun(f'IF({{supply_id}}<>"pump","—",IF({{efficiency}}="","",{formula}))')

        form.figure(
            "power_kw",
            Text("P  Shaft power", "P  所要動力"),
            of_pump(f'FH_ROUND({power},"nearest",2)'),
            "kW",
            decimals="0.00",
            is_result=True,
        )
        motors = Text("Convention: the next standard motor", "慣例: 所要動力以上の標準出力")
        form.figure(
            "motor_kw",
            Text("Motor", "電動機の出力"),
            of_pump(f"MOTOR_SIZE({power})"),
            "kW",
            motors,
            is_result=True,
        )

    def _helpers(self) -> None:
        form = self.form
        first = [key for key in ("count", "building", "static_head_m") if self.builder.has(key)]
        form.helper("begun", f"COUNTA({','.join(f'{{{key}}}' for key in first)})+COUNTIF({{route_used}},1)>0")
        form.helper("system_id", f'FH_CHOICE({{system}},"{self.family}")')
        form.helper("supply_id", 'FH_CHOICE({supply},"supply")')
        per_mpa = f"{figure(constant('m_per_mpa'))},1/{figure(constant('mpa_per_m'))}"
        form.helper("m_per_mpa", f'IF(FH_CHOICE({{pressure_basis}},"pressure_basis")="statute",{per_mpa})')
        form.helper("margin", number_or("head_margin", "1"))
        form.helper("given_nozzle_m", 'IF({nozzle_pressure_mpa}="","",{nozzle_head_m})')
        each = "OUTLET_FLOW({system_id},{outlet_flow_lpm})"
        discharge = f"IF({_system_figure('discharge_lpm', '0')}>0,{_system_figure('discharge_lpm')},{each})"
        form.helper(
            "friction_flow_lpm",
            once_begun(f'IF(FH_CHOICE({{friction_flow}},"friction_flow")="pump",{each},{discharge})'),
        )


def _head_formula(system: str, losses: str, static: str, nozzle: str) -> str:
    tank, pump = f"TANK_HEAD({system},{losses}{nozzle})", f"PUMP_HEAD({system},{losses},{static}{nozzle})"
    return f'IF({{supply_id}}="elevated-tank",{tank},{pump})'

//! Sequences, and the statements that hold no others. A statement ends in `;` or `in`.

use super::model::{GLOB, Placed, Ty};
use super::scope::Step;
use super::{Generator, Way};
use crate::base::operator::IntType;
use crate::fuzz::construct::Construct;

const OUTPUT: Way<()> = (Construct::Output, 6, |this, ()| Some(this.output()));
const LET: Way<()> = (Construct::Let, 18, |this, ()| Some(this.let_value()));
const NEW_REGION: Way<()> = (Construct::NewRegion, 9, |this, ()| Some(this.new_region()));
const SPLIT: Way<()> = (Construct::Split, 3, |this, ()| this.split());
const FREE: Way<()> = (Construct::Free, 7, |this, ()| this.freeable_region().map(|region| this.free(region)));
const SHOW: Way<()> = (Construct::Show, 6, |this, ()| this.show_variable());
const ASSIGN: Way<()> = (Construct::Assign, 7, |this, ()| this.assignment());
const CALL: Way<()> = (Construct::ClosureCall, 10, |this, ()| this.call_statement());
const PATTERN: Way<()> = (Construct::Pattern, 3, |this, ()| this.let_pattern());
const MATCH: Way<()> = (Construct::Match, 3, |this, ()| Some(this.match_with(Generator::unit_block)? + ";"));
const FITS: Way<()> = (Construct::Fits, 3, |this, ()| this.fits());

const FITS_LOOP: Way<()> = (Construct::FitsLoop, 2, |this, ()| this.fits_loop());

pub const OPENING: &[Way<()>] = &[NEW_REGION, NEW_REGION, SPLIT, LET];
pub const CLOSING: &[Way<()>] = &[SHOW, SHOW, CALL, FREE];
/// Those that compete for the room of a region.
pub const CHARGES: &[Way<()>] = &[
    (Construct::Allocation, 4, |this, ()| this.region(|_, _| true).map(|region| this.allocation_in(region))),
    (Construct::ClosureCall, 4, CALL.2),
    (Construct::Split, 1, SPLIT.2),
    FITS,
    FITS_LOOP,
];
/// Those that do one thing with an existing value.
pub const USES: &[Way<()>] = &[
    OUTPUT,
    SPLIT,
    FREE,
    SHOW,
    ASSIGN,
    CALL,
    PATTERN,
    MATCH,
    FITS,
    (Construct::Variable, 16, |this, ()| this.single_use()),
];
pub const ALL: &[Way<()>] = &[
    OUTPUT,
    LET,
    NEW_REGION,
    SPLIT,
    FREE,
    SHOW,
    ASSIGN,
    CALL,
    PATTERN,
    MATCH,
    FITS,
    (Construct::Variable, 2, |this, ()| this.single_use()),
    (Construct::LetMut, 2, |this, ()| Some(this.let_mut())),
    (Construct::Alias, 2, |this, ()| this.alias()),
    (Construct::RefBeside, 1, |this, ()| this.ref_beside()),
    (Construct::LengthSize, 2, |this, ()| this.copy_into_new_region()),
    (Construct::BoundedNumber, 2, |this, ()| Some(this.bounded_number())),
    (Construct::Merge, 3, |this, ()| Some(this.merge())),
    (Construct::MergedClosure, 1, |this, ()| Some(this.merged_closure(None))),
    (Construct::NestedCopy, 1, |this, ()| Some(this.safe_nested_copy())),
    (Construct::SizeByFlag, 1, |this, ()| this.charges_by_flag()),
    FITS_LOOP,
    (Construct::Copy, 2, |this, ()| this.moved_value()),
    (Construct::Callback, 3, |this, ()| this.scene()),
    (Construct::If, 4, |this, ()| Some(this.conditional(Generator::unit_block) + ";")),
    (Construct::For, 5, |this, ()| Some(this.any_loop(|this| this.statements() + "()"))),
    (Construct::Block, 1, |this, ()| Some(this.let_block())),
    (Construct::Exit, 1, |this, ()| this.early_exit()),
    (Construct::Assert, 1, |this, ()| Some(format!("assert({} || {});", this.condition(), this.choices.chance(85)))),
    (Construct::Function, 7, |this, ()| Some(this.function_statement())),
    (Construct::Lambda, 5, |this, ()| Some(this.let_lambda())),
    (Construct::LentRegion, 2, |this, ()| Some(this.lend())),
    (Construct::Recursion, 4, |this, ()| Some(this.recursion())),
    (Construct::ReplacedRegion, 1, |this, ()| this.replacing_recursion()),
];

impl Generator {
    pub(super) fn statements(&mut self) -> String {
        // Operands have few, or the programs would be all nesting.
        let percent = if self.nesting > 3 { 0 } else { 68 - 12 * self.depth.min(3) };
        self.nesting += 1;
        let text = self.statements_from(ALL, percent);
        self.nesting -= 1;
        text
    }

    pub(super) fn statements_from(&mut self, ways: &[Way<()>], percent: usize) -> String {
        let mut text = String::new();
        let uses_fuel = ways.len() == ALL.len();
        loop {
            let start = self.choices.position();
            if (uses_fuel && self.fuel == 0) || !self.choices.chance(percent) {
                return text;
            }
            self.fuel -= usize::from(uses_fuel);
            let statement = self.missing_statement().or_else(|| self.attempt(ways, &()));
            if let Some(statement) = statement {
                text += &(statement + "\n");
            }
            self.choices.end_span(start);
        }
    }

    pub(super) fn define(&mut self, value: Placed, text: &str) -> String {
        format!("let {} = {text} in", self.binder(value))
    }

    fn output(&mut self) -> String {
        match self.choices.below(12) {
            10 => format!("print_fixed({}, {}); println();", self.operand(&Ty::Float), self.choices.below(24)),
            11 => format!("write_byte({} % 64 + 48); println();", self.operand(&Ty::Int(IntType::U8))),
            _ => {
                let ty = self.scalar_type();
                format!("println({});", self.scalar(&ty))
            }
        }
    }

    fn let_value(&mut self) -> String {
        let value = self.any_type();
        let Ty::Array(element) = &value.ty else {
            let text = self.value(&value);
            return self.define(value, &text);
        };
        let (form, units, length) = self.pinning(|this| this.array(element, value.region));
        let text = self.place(&form, value.region, Some(units));
        let text = self.define(value, &text);
        self.newest().most = Some(length);
        text
    }

    fn let_mut(&mut self) -> String {
        let value = if self.choices.chance(50) { self.any_type() } else { Ty::INT.at(GLOB) };
        let text = self.value(&value);
        let binder = self.binder(value);
        self.newest().is_mutable = true;
        format!("let mut {binder} = {text} in")
    }

    fn let_pattern(&mut self) -> Option<String> {
        let path = self.path(|this, path| {
            let ty = &path.value.ty;
            matches!(ty, Ty::Tuple(_) | Ty::Data(_)) && this.types.constructor_count(ty) == 1
        })?;
        let text = self.read(&path);
        Some(format!("let {} = {text} in", self.pattern(&path.value, false, 0)))
    }

    fn alias(&mut self) -> Option<String> {
        let path = self.path(|_, path| path.value.region != GLOB)?;
        let text = self.read(&path);
        Some(match self.choices.chance(50) {
            true => self.define(Ty::Unit.at(path.value.region), &format!("regionOf({text})")),
            false => self.define(path.value, &text),
        })
    }

    fn ref_beside(&mut self) -> Option<String> {
        let path = self.path(|this, path| this.has_handle(path.value.region))?;
        let text = format!("ref {}", self.read(&path));
        let region = path.value.region;
        self.charge(region, Some(self.types.width(&path.value).into()));
        Some(self.define(Ty::Ref(Box::new(path.value)).at(region), &text))
    }

    fn show_variable(&mut self) -> Option<String> {
        let variable = self.variable(|this, each| {
            !matches!(each.value.ty, Ty::Unit | Ty::Function(_)) && this.live.contains(&each.value.region)
        })?;
        let name = self.mention(variable);
        let value = self.variables[variable].value.clone();
        Some(self.show(&name, &value) + ";")
    }

    /// One operation on one value and no other use of it, so that a rule which misses that operation shows.
    fn single_use(&mut self) -> Option<String> {
        let path = self.path(|this, path| path.value.region != GLOB && this.is_live(&path.value))?;
        let text = self.read(&path);
        let value = &path.value;
        self.effect.used.extend(self.types.regions(value));
        let mut uses = vec![format!("fits [1] at {text}"), format!("regionOf({text})")];
        if !matches!(value.ty, Ty::Function(_)) {
            uses.push(format!("copy {text} into glob"));
        }
        if self.types.has_equality(value) {
            uses.push(format!("{text} == {text}"));
        }
        if Generator::is_printable(value) || Generator::is_bytes(value) {
            uses.push(format!("println({text})"));
        }
        match value.ty {
            Ty::INT => uses.extend([
                format!("for _ in 9223372036854775807 .. {text} do () done"),
                format!("if {text} > 0 then ()"),
                format!("1 +% 2 +% {text}"),
            ]),
            Ty::Bool => uses.extend([format!("if {text} then ()"), format!("{text} && true")]),
            Ty::Ref(_) => uses.push(format!("!{text}")),
            Ty::Array(_) => uses.extend([format!("len({text})"), format!("{text}.[0]")]),
            Ty::Unit | Ty::Int(_) | Ty::Float | Ty::String | Ty::Tuple(_) | Ty::Data(_) | Ty::Function(_) => {}
        }
        Some(format!("({});", self.choices.recent(uses)?))
    }

    fn assignment(&mut self) -> Option<String> {
        let mut path = self.path(|this, path| {
            let is_settable = match path.steps.last() {
                Some((Step::Field(_), record)) => this.types.declaration(&record.ty).is_some_and(|it| it.is_mutable),
                Some(_) => true,
                None => this.variables[path.variable].is_mutable,
            };
            is_settable && this.can_supply(&path.value)
        })?;
        let old = self.read(&path);
        let value = path.value.clone();
        let cell = path.steps.pop_if(|(step, _)| *step == Step::Deref);
        let (target, operator) = if cell.is_some() { (self.read(&path), ":=") } else { (old.clone(), "<-") };
        let assignment = format!("{target} {operator} {};", self.value(&value));
        if !self.choices.chance(30) {
            return Some(assignment);
        }
        // The first part is read before the second sets it.
        let pair = Ty::Tuple(vec![value.clone(), value]).at(GLOB);
        let text = self.define(pair.clone(), &format!("({old}, ({assignment} {old}))"));
        let name = self.mention(self.variables.len() - 1);
        Some(format!("{text}\n{};", self.show(&name, &pair)))
    }
}

//! One procedure as a C function.

use super::Mentions;
use super::operation::operation;
use super::spelling::{
    c_type, declaration, extern_name, field_name, float, integer, proc_name, record_type, string_literal, var_name,
};
use crate::backend::Options;
use crate::backend::lir::{Inlining, Instr, Kind, Label, Location, Module, Op, Operand, Passed, ProcId, RecordId, Var};
use crate::base::{HashMap, Sources, Span};

/// GCC only unrolls the recursion of a function that is declared inline.
const INLINE_INSTRS: usize = 200;

pub struct ProcWriter<'a> {
    module: &'a Module,
    sources: &'a Sources,
    options: Options,
    mentions: &'a mut Mentions,
    id: ProcId,
    names: HashMap<Var, String>,
    locals: String,
    body: String,
    span: Span,
}

fn result_type(module: &Module, id: ProcId) -> String {
    match module.procs[id].results[..] {
        [] => "void".to_owned(),
        [only] => c_type(module.vars[only].kind),
        _ => format!("struct {}_results", proc_name(module, id)),
    }
}

impl<'a> ProcWriter<'a> {
    pub fn new(
        module: &'a Module,
        sources: &'a Sources,
        options: Options,
        mentions: &'a mut Mentions,
        id: ProcId,
    ) -> Self {
        let params = module.procs[id].params.iter().enumerate();
        let names = params.map(|(number, &var)| (var, var_name(module, var, number))).collect();
        ProcWriter {
            module,
            sources,
            options,
            mentions,
            id,
            names,
            locals: String::new(),
            body: String::new(),
            span: Span::default(),
        }
    }

    /// The prototype and the definition.
    pub fn write(mut self) -> (String, String) {
        let (module, proc) = (self.module, &self.module.procs[self.id]);
        let params: Vec<String> =
            proc.params.iter().map(|var| declaration(module.vars[*var].kind, &self.names[var])).collect();
        let params = if params.is_empty() { "void".to_owned() } else { params.join(", ") };
        let result = result_type(module, self.id);
        let head = format!(
            "static {}{result}{}{}({params})",
            match proc.inlining {
                Inlining::Always => "SPG_ALWAYS_INLINE ",
                Inlining::Never => "SPG_OUT_OF_LINE ",
                Inlining::Free if proc.body.len() <= INLINE_INSTRS => "inline ",
                Inlining::Free => "",
            },
            if result.ends_with('*') { "" } else { " " },
            proc_name(module, self.id)
        );
        let mut prototype = String::new();
        if proc.results.len() > 1 {
            let fields =
                proc.results.iter().enumerate().map(|(n, &var)| declaration(module.vars[var].kind, &format!("r{n}; ")));
            prototype = format!("{result} {{ {}}};\n", fields.collect::<String>());
        }

        let mut instrs = proc.body.iter().peekable();
        while let Some((instr, span)) = instrs.next() {
            self.span = *span;
            // A test without a name is read by nothing but its jump.
            if let (Instr::Compute { into: Some(test), op, args }, Some((Instr::JumpUnless(tested, label), _))) =
                (instr, instrs.peek())
                && *tested == Operand::Var(*test)
                && module.vars[*test].name.is_empty()
            {
                let test = self.operation(*op, args, Some(*test));
                self.line(&format!("if (!({test})) goto {};", self.label(*label)));
                instrs.next();
            } else {
                self.instr(instr);
            }
        }
        self.span = proc.body[0].1;
        if proc.body.iter().any(|(instr, _)| instr.is_pause()) {
            self.locals = self.locals.replace("    ", "    static ") + "    if (spg_library.is_paused) goto resume;\n";
        }
        (
            format!("{prototype}{head};\n"),
            format!("\n{}{head} {{\n{}{}}}\n", self.line_directive(), self.locals, self.body),
        )
    }

    fn line_directive(&self) -> String {
        if !self.options.line_directives {
            return String::new();
        }
        let file = &self.sources.files[self.span.file];
        format!("#line {} {}\n", file.line(self.span.start), string_literal(file.name.as_bytes()))
    }

    fn line(&mut self, text: &str) {
        self.body += &format!("{}    {text}\n", self.line_directive());
    }

    fn label(&self, label: Label) -> String {
        format!("{}{}", self.module.labels[label], label.index())
    }

    /// Declares the variable when it is first met. All start at 0, so that no path reads an undefined value.
    fn var(&mut self, var: Var) -> String {
        let number = self.names.len();
        let declare = || {
            let name = var_name(self.module, var, number);
            self.locals += &format!("    {} = 0;\n", declaration(self.module.vars[var].kind, &name));
            name
        };
        self.names.entry(var).or_insert_with(declare).clone()
    }

    fn record(&mut self, record: RecordId) -> String {
        self.mentions.records.insert(record);
        record_type(self.module, record)
    }

    fn operand(&mut self, operand: Operand) -> String {
        match operand {
            Operand::Var(var) => self.var(var),
            Operand::Int(value) => integer(value),
            Operand::Float(value) => float(value),
            Operand::Absent => "0".to_owned(),
            Operand::Glob => "&spg_glob".to_owned(),
            Operand::NoRoom => "&spg_no_room".to_owned(),
            Operand::Immediate(0) => "NULL".to_owned(),
            Operand::Immediate(number) => format!("(void *)(uintptr_t){number}"),
            Operand::SizeOf(record) => format!("sizeof({})", self.record(record)),
            Operand::Stride(record) => match self.module.values_apart(record) {
                Some(kind) => format!("sizeof({})", c_type(kind)),
                None => self.operand(Operand::SizeOf(record)),
            },
            Operand::Text(id) => {
                self.mentions.texts.insert(id);
                format!("(void *)&text{}{}", id.index(), self.module.suffix)
            }
            Operand::StaticClosure(tag) => {
                self.mentions.static_closures.insert(tag);
                format!("(void *)&closure{tag}{}", self.module.suffix)
            }
        }
    }

    fn operands(&mut self, operands: &[Operand]) -> Vec<String> {
        operands.iter().map(|&operand| self.operand(operand)).collect()
    }

    fn position(&self) -> String {
        string_literal(self.sources.position(self.span).as_bytes())
    }

    fn operation(&mut self, op: Op, args: &[Operand], into: Option<Var>) -> String {
        if let Op::Query(function) | Op::Command(function) | Op::Count(function) | Op::Trapping(function) = op {
            self.mentions.runtime.insert(function);
        }
        if let Op::Foreign(id) = op {
            self.mentions.externs.insert(id);
            let args = self.operands(args).into_iter().zip(&self.module.externs[id].params);
            let args: Vec<String> = args
                .map(|(arg, param)| if let Passed::Length = param { format!("(size_t){arg}") } else { arg })
                .collect();
            return format!("{}({})", extern_name(self.module, id), args.join(", "));
        }
        operation(op, &self.operands(args), into.map(|var| self.module.vars[var].kind), &|| self.position())
    }

    /// For the region of an element in an array that C may have lent: the test that it has.
    fn lent_test(&mut self, location: &Location) -> Option<String> {
        self.module.values_apart(location.record)?;
        if self.module.vars[location.field].kind != Kind::Region {
            return None;
        }
        Some(format!("spg_is_lent({})", self.operand(location.object)))
    }

    fn location(&mut self, location: &Location) -> String {
        if let (Some(kind), Some(index)) = (self.module.values_apart(location.record), location.index) {
            let is_region = self.module.vars[location.field].kind == Kind::Region;
            let row = if is_region { "SPG_ELEMENT_REGIONS" } else { "SPG_ELEMENTS" };
            return format!("{row}({}, {})[{}]", c_type(kind), self.operand(location.object), self.operand(index));
        }
        let (record, object) = (self.record(location.record), self.operand(location.object));
        let field = field_name(self.module, location.record, location.field);
        match location.index {
            Some(index) => format!("SPG_ELEMENTS({record}, {object})[{}].{field}", self.operand(index)),
            None => format!("(({record} *){object})->{field}"),
        }
    }

    fn assign(&mut self, into: Option<Var>, value: &str) {
        let text = match into {
            Some(var) => format!("{} = {value};", self.var(var)),
            None => format!("(void)({value});"),
        };
        self.line(&text);
    }

    fn instr(&mut self, instr: &Instr) {
        let (into, value) = match instr {
            Instr::Set(into, value) => (Some(*into), self.operand(*value)),
            Instr::Compute { op: Op::Pause, .. } => {
                self.line("spg_library.is_paused = true;");
                self.line("return;");
                return self.body += "resume:;\n";
            }
            Instr::Compute {
                into: None,
                op: op @ (Op::Command(_) | Op::Count(_) | Op::Trapping(_) | Op::Foreign(_)),
                args,
            } => {
                let call = self.operation(*op, args, None);
                return self.line(&format!("{call};"));
            }
            Instr::Compute { into, op, args } => (*into, self.operation(*op, args, *into)),
            Instr::Load(into, location) => match self.lent_test(location) {
                Some(is_lent) => (Some(*into), format!("{is_lent} ? &spg_glob : {}", self.location(location))),
                None => (Some(*into), self.location(location)),
            },
            Instr::Address(into, location) => (Some(*into), format!("&{}", self.location(location))),
            Instr::LocalRegion { into, bytes, units } => {
                let (storage, units) =
                    (format!("{}_storage", self.var(*into)), units.map_or("SPG_OMEGA".to_owned(), |it| it.to_string()));
                self.locals +=
                    &format!("    spg_region {storage};\n    uint64_t {storage}_room[{}];\n", (bytes / 8).max(1));
                // With its `freergn` gone, nothing else may read the variable.
                let open = format!("spg_open_local(&{storage}, {storage}_room, {bytes}, {units})");
                (Some(*into), format!("((void){}, {open})", self.var(*into)))
            }
            Instr::NewRegion { into, size, parent, scale } => (*into, self.new_region(*size, *parent, *scale)),
            Instr::AllocateOnStack(into, record) => {
                let (record, storage) = (self.record(*record), format!("{}_storage", self.var(*into)));
                self.locals += &format!("    {record} {storage};\n");
                (Some(*into), format!("&{storage}"))
            }
            Instr::Allocate { into, region, record, length, has_room, cursor } => {
                let (region, function) = (self.operand(*region), if *has_room { "spg_bump" } else { "spg_alloc" });
                let call = match cursor {
                    Some(cursor) => format!("{function}_at(&{}, {region}", self.var(*cursor)),
                    None => format!("{function}({region}"),
                };
                return self.allocate(*into, &call, *record, *length);
            }
            Instr::Call { into, proc, args, .. } => return self.call(into, *proc, args),
            Instr::Label(label) => return self.body += &format!("{}:;\n", self.label(*label)),
            Instr::Store(location, value) => {
                let unless_lent =
                    self.lent_test(location).map(|is_lent| format!("if (!{is_lent}) ")).unwrap_or_default();
                let text = format!("{unless_lent}{} = {};", self.location(location), self.operand(*value));
                return self.line(&text);
            }
            Instr::Jump(label) => return self.line(&format!("goto {};", self.label(*label))),
            Instr::JumpUnless(test, label) => {
                let test = self.operand(*test);
                return self.line(&format!("if (!{test}) goto {};", self.label(*label)));
            }
            Instr::Switch(selector, cases) => return self.switch(*selector, cases),
            Instr::Return(values) => {
                let text = match &self.operands(values)[..] {
                    [] => "return;".to_owned(),
                    [only] => format!("return {only};"),
                    values => format!("return ({}){{{}}};", result_type(self.module, self.id), values.join(", ")),
                };
                return self.line(&text);
            }
        };
        self.assign(into, &value);
    }

    fn switch(&mut self, selector: Operand, cases: &[(usize, Label)]) {
        let case = |(index, (value, label)): (usize, &(usize, Label))| {
            let case = if index + 1 == cases.len() { "default".to_owned() } else { format!("case {value}") };
            format!("    {case}: goto {};\n", self.label(*label))
        };
        let cases: String = cases.iter().enumerate().map(case).collect();
        let selector = self.operand(selector);
        self.line(&format!("switch ({selector}) {{\n{cases}    }}"));
    }

    fn new_region(&mut self, size: Option<Operand>, parent: Option<Operand>, scale: u64) -> String {
        let Some(units) = size else {
            // Only an unbounded parent can have such a child, and it gives up nothing.
            return match parent {
                Some(parent) => format!("((void){}, spg_fresh_unbounded())", self.operand(parent)),
                None => "spg_fresh_unbounded()".to_owned(),
            };
        };
        let size = format!("{}, {}", self.operand(units), 8 * scale);
        parent.map_or_else(
            || format!("spg_fresh({size})"),
            |parent| format!("spg_split({}, {size})", self.operand(parent)),
        )
    }

    /// `call` lacks its last argument, the bytes.
    fn allocate(&mut self, into: Var, call: &str, record: RecordId, length: Option<Operand>) {
        let ty = self.record(record);
        let length = length.map(|length| self.operand(length));
        let bytes = match &length {
            Some(length) => format!("spg_array_bytes({length}, sizeof({ty}), {})", self.position()),
            None => format!("SPG_SIZE({ty})"),
        };
        self.assign(Some(into), &format!("{call}, {bytes})"));
        if let Some(length) = length {
            let array = self.var(into);
            self.line(&format!("((spg_array *){array})->length = {length};"));
        }
    }

    fn call(&mut self, into: &[Option<Var>], proc: ProcId, args: &[Operand]) {
        let call = format!("{}({})", proc_name(self.module, proc), self.operands(args).join(", "));
        match into {
            _ if into.iter().all(Option::is_none) => self.line(&format!("{call};")),
            [only] => self.assign(*only, &call),
            _ => {
                let sets = into
                    .iter()
                    .enumerate()
                    .filter_map(|(n, var)| Some(format!(" {} = results.r{n};", self.var((*var)?))));
                let sets: String = sets.collect();
                self.line(&format!("{{ {} results = {call};{sets} }}", result_type(self.module, proc)));
            }
        }
    }
}

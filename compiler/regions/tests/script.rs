//! Small random programs that do nothing but work on regions. Every branch may go either way.

use fastrand::Rng;

/// Variables are numbered from the outermost. A function starts with two, and may call the callback that it is given.
/// A callback may call that of the function which has made it.
#[derive(Clone, Debug)]
pub enum Step {
    /// A new variable, in the place with this number, which other regions may have had.
    New {
        place: usize,
        size: Option<u8>,
    },
    /// A new variable for the region of another, whose old name is killed.
    Merge {
        from: usize,
        place: usize,
    },
    Touch(usize),
    Charge(usize, u8),
    Free(usize),
    IfFits(usize, u8, Vec<Step>, Vec<Step>),
    Choice(Vec<Step>, Vec<Step>),
    Block(Vec<Step>),
    /// Blocks are numbered from the outermost.
    Leave(usize),
    MayLeave(usize),
    Stop,
    /// Without a count, it only ends by being left.
    Loop(Option<u8>, Vec<Step>),
    Call {
        function: Function,
        callback: Option<Function>,
    },
    CallBack,
}

/// A body, and the variables that it is given.
#[derive(Clone, Debug)]
pub struct Function {
    pub body: Vec<Step>,
    pub given: [usize; 2],
}

/// The places that regions share. The first two are those of a function's parameters.
pub const SHARED_PLACES: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    /// The checker should refuse just those that can fault.
    Exact,
    /// Like `Exact`, with no new variables and no way to leave, so that its parts can be put in any order.
    Straight,
    /// It only charges, often from callbacks and after `fits`.
    Charges,
    Any,
}

#[derive(Clone, Copy)]
struct Scope {
    variables: usize,
    blocks: usize,
    has_callback: bool,
    depth: usize,
}

pub struct Generator {
    random: Rng,
    class: Class,
    next_place: usize,
}

impl Generator {
    pub fn new(seed: u64, class: Class) -> Generator {
        Generator { random: Rng::with_seed(seed), class, next_place: SHARED_PLACES }
    }

    /// It has no parameters.
    pub fn main(&mut self) -> Vec<Step> {
        let mut steps: Vec<Step> = (0..2).map(|place| Step::New { place, size: self.size() }).collect();
        if self.class == Class::Charges {
            steps.push(self.call_with_callback(Scope { variables: 2, blocks: 0, has_callback: false, depth: 0 }));
        } else {
            steps.extend(self.body());
        }
        steps
    }

    pub fn body(&mut self) -> Vec<Step> {
        self.steps(Scope { variables: 2, blocks: 0, has_callback: false, depth: 0 })
    }

    fn size(&mut self) -> Option<u8> {
        (self.random.u8(..3) > 0).then(|| self.random.u8(..8))
    }

    fn place(&mut self) -> usize {
        self.next_place += 1;
        if self.class == Class::Any && self.random.bool() {
            self.random.usize(..SHARED_PLACES)
        } else {
            self.next_place
        }
    }

    fn steps(&mut self, mut scope: Scope) -> Vec<Step> {
        scope.depth += 1;
        let mut steps = Vec::new();
        for _ in 0..self.random.usize(1..=5_usize.saturating_sub(scope.depth).max(2)) {
            let step = self.step(scope);
            scope.variables += usize::from(matches!(step, Step::New { .. } | Step::Merge { .. }));
            steps.push(step);
        }
        steps
    }

    fn function(&mut self, scope: Scope, has_callback: bool) -> Function {
        let given = [0, 1].map(|_| self.random.usize(..scope.variables));
        Function { body: self.steps(Scope { variables: 2, blocks: 0, has_callback, depth: scope.depth }), given }
    }

    /// A callback mostly fills a region or stops, since that is where the order of charges matters.
    fn call_with_callback(&mut self, scope: Scope) -> Step {
        let inside = |has_callback| Scope { variables: 2, has_callback, depth: scope.depth + 1, ..scope };
        let body = (0..self.random.u8(1..3)).map(|_| self.charging_step(inside(true))).collect();
        let variable = self.random.usize(..2);
        let charge = Step::Charge(variable, 2);
        let called = match self.random.u8(..if scope.has_callback { 8 } else { 4 }) {
            0 => Step::IfFits(variable, 2, vec![charge], Vec::new()),
            1 => Step::Loop(Some(8), vec![Step::IfFits(variable, 2, vec![charge], Vec::new())]),
            2 => Step::Choice(vec![charge, Step::Stop], Vec::new()),
            _ => self.charging_step(inside(scope.has_callback)),
        };
        let [given, captured] = [(); 2].map(|()| [0, 1].map(|_| self.random.usize(..scope.variables)));
        let callback = Function { body: vec![called], given: captured };
        Step::Call { function: Function { body, given }, callback: Some(callback) }
    }

    fn charging_step(&mut self, scope: Scope) -> Step {
        let variable = self.random.usize(..scope.variables);
        let short = |this: &mut Self| vec![this.charging_step(Scope { depth: scope.depth + 1, ..scope })];
        match self.random.u8(..if scope.depth < 3 { 12 } else { 5 }) {
            0..=2 if scope.has_callback => Step::CallBack,
            5 => Step::IfFits(variable, self.random.u8(1..4), short(self), Vec::new()),
            6 | 7 => Step::Choice(short(self), short(self)),
            8 | 9 => Step::Loop(Some(self.random.u8(2..4)), vec![Step::Choice(short(self), short(self))]),
            10 | 11 => self.call_with_callback(scope),
            _ => Step::Charge(variable, 1),
        }
    }

    fn step(&mut self, scope: Scope) -> Step {
        // Newer variables are used more, so that old ones die and their places can be born again.
        let variable = self.random.usize(..scope.variables).max(self.random.usize(..scope.variables));
        let is_any = self.class == Class::Any;
        let is_straight = self.class == Class::Straight;
        let in_block = Scope { blocks: scope.blocks + 1, ..scope };
        if self.class == Class::Charges {
            return self.charging_step(scope);
        }
        match self.random.u8(..if scope.depth < 4 { 22 } else { 14 }) {
            0 | 1 if !is_straight => Step::New { place: self.place(), size: self.size() },
            2 if is_any => Step::Merge { from: variable, place: self.place() },
            3 | 4 => Step::Free(variable),
            5 if scope.blocks > 0 && !is_straight => Step::Leave(self.random.usize(..scope.blocks)),
            6 if scope.blocks > 0 && !is_straight => Step::MayLeave(self.random.usize(..scope.blocks)),
            7 if self.random.u8(..3) == 0 => Step::Stop,
            8 | 9 if scope.has_callback => Step::CallBack,
            10..=12 => Step::Charge(variable, self.random.u8(1..4)),
            14 if is_any => Step::IfFits(variable, self.random.u8(1..5), self.steps(scope), self.steps(scope)),
            15 | 16 => Step::Choice(self.steps(scope), self.steps(scope)),
            17 => Step::Block(self.steps(in_block)),
            18 => Step::Block(vec![Step::Loop(Some(self.random.u8(..4)), self.steps(in_block))]),
            19 if is_any => Step::Block(vec![Step::Loop(None, self.steps(in_block))]),
            20 => Step::Call { function: self.function(scope, false), callback: None },
            21 if is_any => Step::Call {
                function: self.function(scope, true),
                callback: Some(self.function(scope, scope.has_callback)),
            },
            _ => Step::Touch(variable),
        }
    }
}

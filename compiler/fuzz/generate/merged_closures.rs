//! A closure whose region is merged with another, and that is then called under its new name. It may know itself
//! through `fix`, and may free its own region. The scene's regions are its own, and have no size.

use super::Generator;
use crate::fuzz::construct::Construct;

/// How the closure's body names its own region.
#[derive(Clone, Copy, PartialEq)]
enum OwnName {
    Fix,
    Capture,
    /// The caller passes it in.
    Argument,
}

/// What happens after the closure has freed its region.
#[derive(Clone, Copy, PartialEq)]
pub enum Misuse {
    CallsItself,
    ReadsCapture,
    IsCalledAgain,
    IsFreedAgain,
}

impl Generator {
    pub(super) fn spent_closure(&mut self) -> String {
        use Misuse::{CallsItself, IsCalledAgain, IsFreedAgain, ReadsCapture};
        self.commit_miss(Construct::SpentClosure);
        let misuse = self.choices.one_of(&[CallsItself, ReadsCapture, IsCalledAgain, IsFreedAgain]);
        self.merged_closure(Some(misuse))
    }

    pub(super) fn merged_closure(&mut self, misuse: Option<Misuse>) -> String {
        // The checker does not always follow what a merged closure does to its own region.
        self.subtle_unless(false);
        let frees = misuse.is_some() || self.choices.chance(25);
        let own_name =
            self.choices.one_of(&[OwnName::Fix, OwnName::Fix, OwnName::Argument, OwnName::Argument, OwnName::Capture]);
        let closure = self.closure_to_merge(frees.then_some(own_name), misuse);
        let keep = if self.choices.chance(30) { self.condition() } else { "arg_count() > 0".to_owned() };
        let mut text = String::new();
        for _ in 0..1 + usize::from(self.choices.chance(20)) {
            text += &format!("let k = {} in\n", self.merge_of_closure());
        }
        let argument = if own_name == OwnName::Argument { "regionOf(k)" } else { "glob" };
        let call = format!("println(k({argument}, {}));\n", self.choices.below(3));
        text += &call;
        if misuse == Some(Misuse::IsCalledAgain) || (!frees && self.choices.chance(50)) {
            text += &call;
        }
        if misuse == Some(Misuse::IsFreedAgain) || !frees {
            text += "freergn k;\n";
        }
        // In a function of its own, the merge does not know which closure it is of.
        let uses = self.here_or_in_function(format!("(\n{text}()\n)"));
        format!("(\nlet keep = {keep} in\nlet home = newrgn in\n{closure}{uses}\n);")
    }

    /// Binds `k` in the region of `home`. It takes a handle, and a count that lets a recursion end.
    fn closure_to_merge(&mut self, frees: Option<OwnName>, misuse: Option<Misuse>) -> String {
        let is_fix = frees == Some(OwnName::Fix) || misuse == Some(Misuse::CallsItself) || self.choices.chance(60);
        let has_cell = misuse == Some(Misuse::ReadsCapture) || self.choices.chance(15);
        let free = match frees {
            Some(OwnName::Fix) => "freergn me; ",
            Some(OwnName::Capture) => "freergn home; ",
            Some(OwnName::Argument) => "freergn x; ",
            None => "",
        };
        let value = if has_cell { "!cell" } else { "7" };
        let body = match misuse {
            Some(Misuse::CallsItself) => {
                let handle = self.choices.one_of(&["newrgn", "x"]);
                format!("if count > 2 then 0 else ({free}me({handle}, 3))")
            }
            Some(Misuse::ReadsCapture) => format!("({free}{value})"),
            Some(Misuse::IsCalledAgain | Misuse::IsFreedAgain) | None => {
                let last = format!("(let last = {value} +% count in {free}last)");
                if is_fix && self.choices.chance(50) {
                    format!("if count > 0 then me(x, count - 1) else {last}")
                } else {
                    last
                }
            }
        };
        let lambda = format!("\\(x: Region, count). {body}");
        let closure = if is_fix { format!("fix(me, {lambda})") } else { format!("({lambda})") };
        let cell = if has_cell { "let cell = ref 5 at home in\n" } else { "" };
        format!("{cell}let k = {closure} at home in\n")
    }

    /// Keeps `k`, or frees it and gives another closure.
    fn merge_of_closure(&mut self) -> String {
        let replacement = "(freergn k; (\\(x: Region, count: Int). 0) at newrgn)";
        let choice = match self.choices.below(3) {
            0 => format!("if keep then k else {replacement}"),
            1 => format!("if not keep then {replacement} else k"),
            _ => format!("match keep with case true -> k case false -> {replacement} end"),
        };
        self.here_or_in_function(format!("({choice})"))
    }

    /// For code that mentions only `k` and `keep`.
    fn here_or_in_function(&mut self, code: String) -> String {
        if self.choices.chance(45) {
            return code;
        }
        let function = self.name("f");
        self.items.push(format!("fun {function}(k, keep: Bool) = {code}"));
        format!("{function}(k, keep)")
    }
}

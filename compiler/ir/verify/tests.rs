//! Each rule is broken by hand in a program that keeps them all.

use super::{Rule, verify};
use crate::base::operator::BinaryOp;
use crate::ir::{Expr, ExprKind, FormKind, Function, Placement, Program, Statement, TypeId, VarId};
use crate::specialise::tests::specialised;

/// `change` gets the function `f`.
fn breach(text: &str, change: impl FnOnce(&mut Function)) -> Option<Rule> {
    let mut program = specialised(text);
    assert!(verify(&program).is_ok());
    change(program.functions.iter_mut().find(|function| function.name.as_str() == "f").unwrap());
    rule(&program)
}

fn rule(program: &Program) -> Option<Rule> {
    verify(program).err().map(|breach| breach.rule)
}

fn operands(expr: &mut Expr) -> &mut Vec<Expr> {
    let (ExprKind::Logic(_, operands) | ExprKind::Make { operands, .. }) = &mut expr.kind else { panic!() };
    operands
}

fn block(function: &mut Function) -> (&mut Vec<Statement>, &mut Expr) {
    let ExprKind::Block(statements, last) = &mut function.body.kind else { panic!() };
    (statements, last)
}

#[test]
fn an_id_is_used_twice() {
    assert_eq!(breach("pub fun f(a, b) = a && b", |f| operands(&mut f.body)[0].id = f.body.id), Some(Rule::UniqueIds));
}

#[test]
fn a_variable_is_out_of_scope() {
    let chained = "pub fun f() = let a = 1 in let b = a in b";
    assert_eq!(breach(chained, |f| block(f).0.reverse()), Some(Rule::Scope));
    let captured = "pub fun f() = let a = 1 in let k = \\x. x + a in k(1)";
    assert_eq!(breach(captured, |f| block(f).0.reverse()), Some(Rule::Scope));
    assert_eq!(breach("pub fun f(x: Ref Int @ r) = 1", |f| f.place_vars.clear()), Some(Rule::Scope));
    let ended = "pub fun f(n) = (let a = n + 1 in a); n";
    let use_inner = |f: &mut Function| block(f).1.kind = ExprKind::Var(VarId::new(1));
    assert_eq!(breach(ended, use_inner), Some(Rule::Scope));
}

#[test]
fn mutability_is_wrong() {
    for text in ["pub fun f() = let mut a = 1 in a <- 2", "pub fun f() = let a = 1 in let k = \\x. x + a in k(1)"] {
        let mut program = specialised(text);
        program.vars[VarId::new(0)].mutable ^= true;
        assert_eq!(rule(&program), Some(Rule::Mutability));
    }
}

#[test]
fn a_type_disagrees() {
    let bodies = ["1", "n", "n + 1", "abs(n)", "g(n)", "!(ref n at glob)", "if n > 0 then 1 else 2", "(n, 1)", "g"];
    for body in bodies {
        let text = format!("fun g(n) = n + 1\npub fun f(n: Int) = {body}; ()");
        let retype = |f: &mut Function| {
            let Statement::Drop(dropped) = &mut block(f).0[0] else { panic!() };
            dropped.ty = TypeId::BOOL;
        };
        assert_eq!(breach(&text, retype), Some(Rule::Types), "{body}");
    }
    assert_eq!(breach("pub fun f(n) = n + 1", |f| f.param.ty = TypeId::BOOL), Some(Rule::Types));
}

#[test]
fn a_callee_is_not_listed() {
    assert_eq!(breach("fun g() = 1\npub fun f() = g()", |f| f.mentions.clear()), Some(Rule::Mentions));
}

#[test]
fn an_operator_is_in_the_wrong_node() {
    assert_eq!(breach("pub fun f(a, b) = a && b", |f| operands(&mut f.body).truncate(1)), Some(Rule::Operators));
    let connect = |f: &mut Function| {
        let ExprKind::Chain(_, rest) = &mut f.body.kind else { panic!() };
        rest[0].0 = BinaryOp::And;
    };
    assert_eq!(breach("pub fun f(a) = a == true", connect), Some(Rule::Operators));
}

#[test]
fn a_form_loses_an_operand() {
    let repeat_first = |f: &mut Function| {
        let ExprKind::Make { form, .. } = &mut f.body.kind else { panic!() };
        let FormKind::Parts(_, parts) = &mut form.kind else { panic!() };
        parts[1].kind = FormKind::Operand(0);
    };
    assert_eq!(breach("pub fun f() = (1, 2)", repeat_first), Some(Rule::Operands));
}

#[test]
fn a_value_is_placed_where_it_cannot_be() {
    for (value, wrong) in
        [("#[1]", Placement::Free), ("(1, 2)", Placement::BesideContent), ("(\\x. x + 1)", Placement::Stack)]
    {
        let misplace = |f: &mut Function| {
            let ExprKind::Make { placement, .. } = &mut f.body.kind else { panic!() };
            *placement = wrong;
        };
        assert_eq!(breach(&format!("pub fun f() = {value} at glob"), misplace), Some(Rule::Placement), "{value}");
    }
}

//! The algorithm of main.spg.

use Node::{Cos, Exp, Number, One, Product, Sin, Sum, X, Zero};
use bumpalo::Bump;
use peers::read_ints;

type Expr<'a> = &'a Node<'a>;

enum Node<'a> {
    Zero,
    One,
    X,
    Number(i64),
    Sum(Expr<'a>, Expr<'a>),
    Product(Expr<'a>, Expr<'a>),
    Sin(Expr<'a>),
    Cos(Expr<'a>),
    Exp(Expr<'a>),
}

fn add<'a>(a: Expr<'a>, b: Expr<'a>, arena: &'a Bump) -> Expr<'a> {
    match (a, b) {
        (Zero, other) | (other, Zero) => other,
        _ => arena.alloc(Sum(a, b)),
    }
}

fn multiply<'a>(a: Expr<'a>, b: Expr<'a>, arena: &'a Bump) -> Expr<'a> {
    match (a, b) {
        (Zero, _) | (_, Zero) => &Zero,
        (One, other) | (other, One) => other,
        (Number(m), Number(n)) => arena.alloc(Number(m * n)),
        _ => arena.alloc(Product(a, b)),
    }
}

fn derive<'a>(expr: Expr<'a>, arena: &'a Bump) -> Expr<'a> {
    match *expr {
        Zero | One | Number(_) => &Zero,
        X => &One,
        Sum(a, b) => add(derive(a, arena), derive(b, arena), arena),
        Product(a, b) => add(multiply(derive(a, arena), b, arena), multiply(a, derive(b, arena), arena), arena),
        Sin(a) => multiply(derive(a, arena), arena.alloc(Cos(a)), arena),
        Cos(a) => multiply(multiply(&Number(-1), derive(a, arena), arena), arena.alloc(Sin(a)), arena),
        Exp(a) => multiply(derive(a, arena), expr, arena),
    }
}

fn checksum(expr: Expr) -> i64 {
    match *expr {
        Zero | One | X => 1,
        Number(n) => n,
        Sum(a, b) => 2 + checksum(a) + checksum(b),
        Product(a, b) => 3 + checksum(a) + checksum(b),
        Sin(a) => 4 + checksum(a),
        Cos(a) => 5 + checksum(a),
        Exp(a) => 6 + checksum(a),
    }
}

fn main() {
    let [order, rounds] = read_ints();
    let mut arena = Bump::new();
    for round in 0..rounds {
        let scaled = arena.alloc(Product(arena.alloc(Number(round + 2)), &X));
        let mut expr: Expr = arena.alloc(Product(&Exp(&Product(&X, &X)), arena.alloc(Sin(scaled))));
        for _ in 0..order {
            expr = derive(expr, &arena);
        }
        println!("checksum: {}", checksum(expr));
        arena.reset();
    }
}

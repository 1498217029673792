//! The algorithm of main.spg.

use bumpalo::Bump;
use peers::{List, cons, items, read_ints};

type Board<'a> = List<'a, i64>;

fn is_safe(column: i64, board: Board) -> bool {
    items(board)
        .zip(1..)
        .all(|(&queen, distance)| queen != column && queen != column + distance && queen != column - distance)
}

fn add_row<'a>(size: i64, boards: List<'a, Board<'a>>, arena: &'a Bump) -> List<'a, Board<'a>> {
    let mut extended = None;
    for &board in items(boards) {
        for column in 0..size {
            if is_safe(column, board) {
                extended = cons(cons(column, board, arena), extended, arena);
            }
        }
    }
    extended
}

fn count_solutions(size: i64, arena: &Bump) -> usize {
    let solutions = (0..size).fold(cons(None, None, arena), |boards, _| add_row(size, boards, arena));
    items(solutions).count()
}

fn main() {
    let [size, rounds] = read_ints();
    let mut arena = Bump::new();
    for _ in 0..rounds {
        println!("solutions: {}", count_solutions(size, &arena));
        arena.reset();
    }
}

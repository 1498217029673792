//! The algorithm of main.spg.

use peers::read_ints;

fn count_flips(order: &[usize], stack: &mut [usize]) -> i64 {
    stack.copy_from_slice(order);
    let mut flips = 0;
    while stack[0] != 0 {
        let (mut low, mut high) = (0, stack[0]);
        while low < high {
            stack.swap(low, high);
            (low, high) = (low + 1, high - 1);
        }
        flips += 1;
    }
    flips
}

fn next_order(order: &mut [usize], counters: &mut [usize]) -> bool {
    for (level, counter) in counters.iter_mut().enumerate().skip(1) {
        if *counter < level {
            order.swap(if level % 2 == 0 { 0 } else { *counter }, level);
            *counter += 1;
            return true;
        }
        *counter = 0;
    }
    false
}

fn main() {
    let [pancakes, rounds] = read_ints();
    let mut order: Vec<usize> = (0..pancakes as usize).collect();
    let (mut stack, mut counters) = (vec![0; order.len()], vec![0; order.len()]);
    for _ in 0..rounds {
        let (mut total, mut most) = (0, 0);
        loop {
            let flips = count_flips(&order, &mut stack);
            total += flips;
            most = most.max(flips);
            if !next_order(&mut order, &mut counters) {
                break;
            }
        }
        println!("flips: {total}, most: {most}");
    }
}

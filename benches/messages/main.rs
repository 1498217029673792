//! The algorithm of main.spg.

use bumpalo::Bump;
use peers::{List, cons, items, read_ints};

const MOST_READINGS: i64 = 4;
const MOST_PAYLOAD_BYTES: i64 = 16;

struct Message<'a> {
    id: i64,
    readings: List<'a, i64>,
    payload: &'a [u8],
}

fn receive(id: i64, arena: &Bump) -> Message<'_> {
    let readings = (0..1 + id % MOST_READINGS).fold(None, |readings, i| cons(id + i, readings, arena));
    let payload = arena.alloc_slice_fill_with((1 + id % MOST_PAYLOAD_BYTES) as usize, |i| (id + i as i64) as u8);
    Message { id, readings, payload }
}

fn digest(message: &Message) -> i64 {
    message.id + items(message.readings).sum::<i64>() + message.payload.iter().copied().map(i64::from).sum::<i64>()
}

fn main() {
    let [count] = read_ints();
    let mut arena = Bump::new();
    let mut checksum = 0;
    for id in 0..count {
        checksum = (checksum * 31 + digest(&receive(id, &arena))) & 0xFFFF_FFFF;
        arena.reset();
    }
    println!("checksum: {checksum}");
}

//! The algorithm of main.spg.

use peers::read_ints;

const BLOCK_BYTES: usize = 64;

const INITIAL_STATE: [u32; 8] =
    [0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19];

const ROUND_CONSTANTS: [u32; 64] = [
    0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5, 0xd807aa98,
    0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174, 0xe49b69c1, 0xefbe4786,
    0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da, 0x983e5152, 0xa831c66d, 0xb00327c8,
    0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967, 0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13,
    0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85, 0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819,
    0xd6990624, 0xf40e3585, 0x106aa070, 0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a,
    0x5b9cca4f, 0x682e6ff3, 0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7,
    0xc67178f2,
];

fn fill_schedule(schedule: &mut [u32; 64], block: &[u8; BLOCK_BYTES]) {
    for (word, &bytes) in schedule.iter_mut().zip(block.as_chunks().0) {
        *word = u32::from_be_bytes(bytes);
    }
    for i in 16..64 {
        let (early, late) = (schedule[i - 15], schedule[i - 2]);
        let early_mix = early.rotate_right(7) ^ early.rotate_right(18) ^ (early >> 3);
        let late_mix = late.rotate_right(17) ^ late.rotate_right(19) ^ (late >> 10);
        schedule[i] = schedule[i - 16].wrapping_add(early_mix).wrapping_add(schedule[i - 7]).wrapping_add(late_mix);
    }
}

fn compress(state: &mut [u32; 8], schedule: &[u32; 64]) {
    let mut working = *state;
    for (&constant, &word) in ROUND_CONSTANTS.iter().zip(schedule) {
        let [a, b, c, d, e, f, g, h] = working;
        let choice = (e & f) ^ (!e & g);
        let majority = (a & b) ^ (a & c) ^ (b & c);
        let e_mix = e.rotate_right(6) ^ e.rotate_right(11) ^ e.rotate_right(25);
        let t1 = h.wrapping_add(e_mix).wrapping_add(choice).wrapping_add(constant).wrapping_add(word);
        let t2 = (a.rotate_right(2) ^ a.rotate_right(13) ^ a.rotate_right(22)).wrapping_add(majority);
        working = [t1.wrapping_add(t2), a, b, c, d.wrapping_add(t1), e, f, g];
    }
    for (word, added) in state.iter_mut().zip(working) {
        *word = word.wrapping_add(added);
    }
}

fn absorb(state: &mut [u32; 8], data: &[u8]) {
    let mut schedule = [0; 64];
    for block in data.as_chunks().0 {
        fill_schedule(&mut schedule, block);
        compress(state, &schedule);
    }
}

fn padded_tail(message: &[u8]) -> Vec<u8> {
    let rest = message.len() % BLOCK_BYTES;
    let mut tail = message[message.len() - rest..].to_vec();
    tail.push(0x80);
    tail.resize(if rest < BLOCK_BYTES - 8 { BLOCK_BYTES } else { 2 * BLOCK_BYTES } - 8, 0);
    tail.extend((8 * message.len() as u64).to_be_bytes());
    tail
}

fn sha256(message: &[u8]) -> [u32; 8] {
    let mut state = INITIAL_STATE;
    absorb(&mut state, message);
    absorb(&mut state, &padded_tail(message));
    state
}

fn main() {
    let [length, rounds] = read_ints();
    let mut message: Vec<u8> = (0..length).map(|i| (i % 251) as u8).collect();
    for _ in 0..rounds {
        let digest = sha256(&message).map(u32::to_be_bytes);
        message[..32].copy_from_slice(digest.as_flattened());
    }
    message[..32].iter().for_each(|byte| print!("{byte:02x}"));
    println!();
}

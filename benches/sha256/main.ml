(* The algorithm of main.spg. Words are kept in [bytes] and local variables, where an [int32] is not boxed. *)

let block_bytes = 64

let initial_state =
  [| 0x6a09e667l; 0xbb67ae85l; 0x3c6ef372l; 0xa54ff53al; 0x510e527fl; 0x9b05688cl; 0x1f83d9abl; 0x5be0cd19l |]

let round_constants =
  [| 0x428a2f98l; 0x71374491l; 0xb5c0fbcfl; 0xe9b5dba5l; 0x3956c25bl; 0x59f111f1l; 0x923f82a4l; 0xab1c5ed5l;
     0xd807aa98l; 0x12835b01l; 0x243185bel; 0x550c7dc3l; 0x72be5d74l; 0x80deb1fel; 0x9bdc06a7l; 0xc19bf174l;
     0xe49b69c1l; 0xefbe4786l; 0x0fc19dc6l; 0x240ca1ccl; 0x2de92c6fl; 0x4a7484aal; 0x5cb0a9dcl; 0x76f988dal;
     0x983e5152l; 0xa831c66dl; 0xb00327c8l; 0xbf597fc7l; 0xc6e00bf3l; 0xd5a79147l; 0x06ca6351l; 0x14292967l;
     0x27b70a85l; 0x2e1b2138l; 0x4d2c6dfcl; 0x53380d13l; 0x650a7354l; 0x766a0abbl; 0x81c2c92el; 0x92722c85l;
     0xa2bfe8a1l; 0xa81a664bl; 0xc24b8b70l; 0xc76c51a3l; 0xd192e819l; 0xd6990624l; 0xf40e3585l; 0x106aa070l;
     0x19a4c116l; 0x1e376c08l; 0x2748774cl; 0x34b0bcb5l; 0x391c0cb3l; 0x4ed8aa4al; 0x5b9cca4fl; 0x682e6ff3l;
     0x748f82eel; 0x78a5636fl; 0x84c87814l; 0x8cc70208l; 0x90befffal; 0xa4506cebl; 0xbef9a3f7l; 0xc67178f2l |]

let ( +% ) = Int32.add
let ( ^% ) = Int32.logxor
let ( &% ) = Int32.logand
let shift = Int32.shift_right_logical
let[@inline] rotate x bits = Int32.logor (shift x bits) (Int32.shift_left x (32 - bits))
let[@inline] get words i = Bytes.get_int32_ne words (4 * i)
let[@inline] set words i word = Bytes.set_int32_ne words (4 * i) word
let[@inline] add words i word = set words i (get words i +% word)

let fill_schedule schedule data offset =
  for i = 0 to 15 do
    set schedule i (Bytes.get_int32_be data (offset + (4 * i)))
  done;
  for i = 16 to 63 do
    let early = get schedule (i - 15) and late = get schedule (i - 2) in
    let early_mix = rotate early 7 ^% rotate early 18 ^% shift early 3 in
    let late_mix = rotate late 17 ^% rotate late 19 ^% shift late 10 in
    set schedule i (get schedule (i - 16) +% early_mix +% get schedule (i - 7) +% late_mix)
  done

let compress state schedule =
  let a = ref (get state 0) and b = ref (get state 1) and c = ref (get state 2) and d = ref (get state 3) in
  let e = ref (get state 4) and f = ref (get state 5) and g = ref (get state 6) and h = ref (get state 7) in
  for i = 0 to 63 do
    let choice = (!e &% !f) ^% (Int32.lognot !e &% !g) in
    let majority = (!a &% !b) ^% (!a &% !c) ^% (!b &% !c) in
    let t1 = !h +% (rotate !e 6 ^% rotate !e 11 ^% rotate !e 25) +% choice +% round_constants.(i) +% get schedule i in
    let t2 = (rotate !a 2 ^% rotate !a 13 ^% rotate !a 22) +% majority in
    h := !g; g := !f; f := !e; e := !d +% t1;
    d := !c; c := !b; b := !a; a := t1 +% t2
  done;
  add state 0 !a; add state 1 !b; add state 2 !c; add state 3 !d;
  add state 4 !e; add state 5 !f; add state 6 !g; add state 7 !h

let padded_tail message =
  let length = Bytes.length message in
  let rest = length mod block_bytes in
  let tail = Bytes.make (if rest < block_bytes - 8 then block_bytes else 2 * block_bytes) '\000' in
  Bytes.blit message (length - rest) tail 0 rest;
  Bytes.set_uint8 tail rest 0x80;
  Bytes.set_int64_be tail (Bytes.length tail - 8) (Int64.of_int (8 * length));
  tail

let sha256 message =
  let state = Bytes.create (4 * 8) and schedule = Bytes.create (4 * 64) in
  let absorb data =
    for block = 0 to (Bytes.length data / block_bytes) - 1 do
      fill_schedule schedule data (block * block_bytes);
      compress state schedule
    done
  in
  Array.iteri (set state) initial_state;
  absorb message;
  absorb (padded_tail message);
  state

let () =
  let length, rounds = Scanf.scanf " %d %d" (fun length rounds -> (length, rounds)) in
  let message = Bytes.init length (fun i -> Char.chr (i mod 251)) in
  for _ = 1 to rounds do
    let digest = sha256 message in
    for i = 0 to 7 do
      Bytes.set_int32_be message (4 * i) (get digest i)
    done
  done;
  for i = 0 to 31 do
    Printf.printf "%02x" (Bytes.get_uint8 message i)
  done;
  print_newline ()

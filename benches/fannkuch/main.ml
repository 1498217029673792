(* The algorithm of main.spg. The annotations avoid the write barrier and the test for float arrays. *)

let[@inline] swap (items : int array) i j =
  let item = items.(i) in
  items.(i) <- items.(j);
  items.(j) <- item

let count_flips (order : int array) stack =
  for i = 0 to Array.length order - 1 do
    stack.(i) <- order.(i)
  done;
  let flips = ref 0 in
  while stack.(0) <> 0 do
    let low = ref 0 and high = ref stack.(0) in
    while !low < !high do
      swap stack !low !high;
      incr low;
      decr high
    done;
    incr flips
  done;
  !flips

let rec next_order order counters level =
  if level = Array.length order then false
  else if counters.(level) = level then (
    counters.(level) <- 0;
    next_order order counters (level + 1))
  else (
    swap order (if level land 1 = 0 then 0 else counters.(level)) level;
    counters.(level) <- counters.(level) + 1;
    true)

let () =
  let pancakes, rounds = Scanf.scanf " %d %d" (fun pancakes rounds -> (pancakes, rounds)) in
  let order = Array.init pancakes Fun.id and stack = Array.make pancakes 0 and counters = Array.make pancakes 0 in
  for _ = 1 to rounds do
    let total = ref 0 and most = ref 0 and more = ref true in
    while !more do
      let flips = count_flips order stack in
      total := !total + flips;
      if flips > !most then most := flips;
      more := next_order order counters 1
    done;
    Printf.printf "flips: %d, most: %d\n" !total !most
  done

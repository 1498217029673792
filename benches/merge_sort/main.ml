(* The algorithm of main.spg. *)

let next_random seed = seed * 48271 mod 2147483647

(* Without the annotations, the comparisons would be the slow polymorphic ones. *)
let rec merge (xs : int list) ys (ascending : bool) merged =
  match (xs, ys) with
  | [], rest | rest, [] -> List.rev_append rest merged
  | x :: more_xs, y :: more_ys ->
      if x > y = ascending then merge more_xs ys ascending (x :: merged) else merge xs more_ys ascending (y :: merged)

let rec sort_prefix xs count ascending =
  match xs with
  | [] -> ([], xs)
  | x :: rest when count = 1 -> ([ x ], rest)
  | _ ->
      let first, rest = sort_prefix xs (count / 2) (not ascending) in
      let second, rest = sort_prefix rest (count - (count / 2)) (not ascending) in
      (merge first second ascending [], rest)

let () =
  let length, rounds = Scanf.scanf " %d %d" (fun length rounds -> (length, rounds)) in
  let seed = ref 1 in
  for _ = 1 to rounds do
    let numbers = ref [] in
    for _ = 1 to length do
      seed := next_random !seed;
      numbers := !seed :: !numbers
    done;
    let sorted, _ = sort_prefix !numbers length true in
    Printf.printf "checksum: %d\n" (List.fold_left (fun hash x -> ((hash * 31) + x) land 0xFFFFFFFF) 0 sorted)
  done

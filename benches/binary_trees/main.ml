(* The algorithm of main.spg. *)

type tree = Leaf | Node of tree * tree

(* A literal [Node (Leaf, Leaf)] would be one static value, and half of the nodes would never be allocated. *)
let rec grow depth =
  if depth = 0 then Node (Sys.opaque_identity Leaf, Leaf) else Node (grow (depth - 1), grow (depth - 1))

let rec count = function Leaf -> 0 | Node (left, right) -> 1 + count left + count right

let () =
  let top = Scanf.scanf " %d" Fun.id in
  Printf.printf "stretch tree of depth %d\t check: %d\n" (top + 1) (count (grow (top + 1)));
  let kept = grow top in
  for half_depth = 2 to top / 2 do
    let depth = 2 * half_depth in
    let trees = 1 lsl (top - depth + 4) in
    let nodes = ref 0 in
    for _ = 1 to trees do
      nodes := !nodes + count (grow depth)
    done;
    Printf.printf "%d\t trees of depth %d\t check: %d\n" trees depth !nodes
  done;
  Printf.printf "long lived tree of depth %d\t check: %d\n" top (count kept)

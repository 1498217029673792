(* The algorithm of main.spg. *)

type color = Red | Black
type tree = Leaf | Node of color * tree * int * tree

let next_random seed = seed * 48271 mod 2147483647
let[@inline] rotated a x b y c z d = Node (Red, Node (Black, a, x, b), y, Node (Black, c, z, d))

let balance_left left key right =
  match left with
  | Node (Red, Node (Red, a, x, b), y, c) | Node (Red, a, x, Node (Red, b, y, c)) -> rotated a x b y c key right
  | _ -> Node (Black, left, key, right)

let balance_right left key right =
  match right with
  | Node (Red, Node (Red, b, y, c), z, d) | Node (Red, b, y, Node (Red, c, z, d)) -> rotated left key b y c z d
  | _ -> Node (Black, left, key, right)

let rec insert_below tree new_key =
  match tree with
  | Leaf -> Node (Red, Leaf, new_key, Leaf)
  | Node (color, left, key, right) ->
      if new_key < key then
        let left = insert_below left new_key in
        if color = Black then balance_left left key right else Node (Red, left, key, right)
      else if new_key > key then
        let right = insert_below right new_key in
        if color = Black then balance_right left key right else Node (Red, left, key, right)
      else tree

let insert tree new_key =
  match insert_below tree new_key with Node (Red, left, key, right) -> Node (Black, left, key, right) | root -> root

let rec checksum tree depth =
  match tree with
  | Leaf -> 0
  | Node (_, left, key, right) -> checksum left (depth + 1) + (key * depth) + checksum right (depth + 1)

let () =
  let inserts, rounds = Scanf.scanf " %d %d" (fun inserts rounds -> (inserts, rounds)) in
  let seed = ref 1 in
  for _ = 1 to rounds do
    let tree = ref Leaf and halfway = ref Leaf in
    for i = 0 to inserts - 1 do
      if i = inserts / 2 then halfway := !tree;
      seed := next_random !seed;
      tree := insert !tree (!seed mod (4 * inserts))
    done;
    Printf.printf "halfway: %d, final: %d\n" (checksum !halfway 1) (checksum !tree 1)
  done

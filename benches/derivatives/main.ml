(* The algorithm of main.spg. *)

type expr =
  | Zero
  | One
  | X
  | Number of int
  | Sum of expr * expr
  | Product of expr * expr
  | Sin of expr
  | Cos of expr
  | Exp of expr

let add a b = match (a, b) with Zero, other | other, Zero -> other | _ -> Sum (a, b)

let multiply a b =
  match (a, b) with
  | Zero, _ | _, Zero -> Zero
  | One, other | other, One -> other
  | Number m, Number n -> Number (m * n)
  | _ -> Product (a, b)

let rec derive expr =
  match expr with
  | Zero | One | Number _ -> Zero
  | X -> One
  | Sum (a, b) -> add (derive a) (derive b)
  | Product (a, b) -> add (multiply (derive a) b) (multiply a (derive b))
  | Sin a -> multiply (derive a) (Cos a)
  | Cos a -> multiply (multiply (Number (-1)) (derive a)) (Sin a)
  | Exp a -> multiply (derive a) expr

let rec checksum = function
  | Zero | One | X -> 1
  | Number n -> n
  | Sum (a, b) -> 2 + checksum a + checksum b
  | Product (a, b) -> 3 + checksum a + checksum b
  | Sin a -> 4 + checksum a
  | Cos a -> 5 + checksum a
  | Exp a -> 6 + checksum a

let () =
  let order, rounds = Scanf.scanf " %d %d" (fun order rounds -> (order, rounds)) in
  for round = 0 to rounds - 1 do
    let expr = ref (Product (Exp (Product (X, X)), Sin (Product (Number (round + 2), X)))) in
    for _ = 1 to order do
      expr := derive !expr
    done;
    Printf.printf "checksum: %d\n" (checksum !expr)
  done

(* The algorithm of main.spg. *)

let rec is_safe column distance = function
  | [] -> true
  | queen :: rest ->
      queen <> column && queen <> column + distance && queen <> column - distance && is_safe column (distance + 1) rest

let rec add_row size extended = function
  | [] -> extended
  | board :: rest ->
      let found = ref extended in
      for column = 0 to size - 1 do
        if is_safe column 1 board then found := (column :: board) :: !found
      done;
      add_row size !found rest

let count_solutions size =
  let boards = ref [ [] ] in
  for _ = 1 to size do
    boards := add_row size [] !boards
  done;
  List.length !boards

let () =
  let size, rounds = Scanf.scanf " %d %d" (fun size rounds -> (size, rounds)) in
  for _ = 1 to rounds do
    Printf.printf "solutions: %d\n" (count_solutions size)
  done

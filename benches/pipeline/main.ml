(* The algorithm of main.spg. *)

let run_pipeline numbers round =
  let factor = (2 * round) + 1 in
  numbers
  |> List.map (fun x -> (x * factor) + round)
  |> List.filter (fun x -> (x lxor round) land 6 <> 0)
  |> List.map (fun x -> x lxor factor)
  |> List.fold_left (fun total x -> total + (x land factor)) 0

let () =
  let length, rounds = Scanf.scanf " %d %d" (fun length rounds -> (length, rounds)) in
  let numbers = List.init length Fun.id in
  let checksum = ref 0 in
  for round = 0 to rounds - 1 do
    checksum := ((!checksum * 31) + run_pipeline numbers round) land 0xFFFFFFFF
  done;
  Printf.printf "checksum: %d\n" !checksum

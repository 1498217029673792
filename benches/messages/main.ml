(* The algorithm of main.spg. *)

let most_readings = 4
let most_payload_bytes = 16

type message = { id : int; readings : int list; payload : bytes }

let receive id =
  let readings = ref [] in
  for i = 0 to id mod most_readings do
    readings := (id + i) :: !readings
  done;
  let payload = Bytes.create (1 + (id mod most_payload_bytes)) in
  for i = 0 to Bytes.length payload - 1 do
    Bytes.set_uint8 payload i ((id + i) land 0xFF)
  done;
  { id; readings = !readings; payload }

let rec add_all total = function [] -> total | x :: rest -> add_all (total + x) rest

let digest { id; readings; payload } =
  let total = ref (add_all id readings) in
  for i = 0 to Bytes.length payload - 1 do
    total := !total + Bytes.get_uint8 payload i
  done;
  !total

let () =
  let count = Scanf.scanf " %d" Fun.id in
  let checksum = ref 0 in
  for id = 0 to count - 1 do
    checksum := ((!checksum * 31) + digest (receive id)) land 0xFFFFFFFF
  done;
  Printf.printf "checksum: %d\n" !checksum

(* The algorithm of main.spg. *)

type json =
  | Null
  | Boolean of bool
  | Number of int
  | Text of bytes
  | Sequence of json list
  | Object of (bytes * json) list

let next_random seed = seed * 48271 mod 2147483647

let generate records =
  let text = Buffer.create 4096 and seed = ref 1 in
  Buffer.add_string text "[";
  for id = 0 to records - 1 do
    seed := next_random !seed;
    Buffer.add_string text (if id = 0 then "\n" else ",\n");
    Printf.bprintf text {|{"id": %d, "name": "sensor \"%d\"\n", "active": %b|} id !seed (!seed mod 2 = 0);
    Buffer.add_string text {|, "place": {"room": "north hall", "shelf": null}, "samples": [|};
    for i = 0 to (!seed mod 8) - 1 do
      Printf.bprintf text "%s%d" (if i > 0 then ", " else "") (((!seed asr i) mod 2000) - 1000)
    done;
    Buffer.add_string text "]}"
  done;
  Buffer.add_string text "\n]";
  Buffer.contents text

type reader = { text : string; length : int; mutable position : int }

let reject p =
  Printf.printf "bad JSON at byte %d\n" p.position;
  exit 1

let[@inline] peek p = if p.position < p.length then String.unsafe_get p.text p.position else '\000'
let[@inline] advance p = p.position <- p.position + 1
let[@inline] accept p byte = peek p = byte && (advance p; true)
let[@inline] expect p byte = if not (accept p byte) then reject p
let[@inline] is_space byte = byte = ' ' || byte = '\n' || byte = '\r' || byte = '\t'
let[@inline] is_digit byte = '0' <= byte && byte <= '9'

let expect_word p word =
  for i = 0 to String.length word - 1 do
    expect p word.[i]
  done

let[@inline] skip_space p =
  while is_space (peek p) do
    advance p
  done

let parse_number p =
  let negative = accept p '-' and number = ref 0 in
  if not (is_digit (peek p)) then reject p;
  while is_digit (peek p) do
    number := (10 * !number) + Char.code (peek p) - Char.code '0';
    advance p
  done;
  if negative then - !number else !number

let unescape p = function
  | 'b' -> '\b'
  | 'f' -> '\012'
  | 'n' -> '\n'
  | 'r' -> '\r'
  | 't' -> '\t'
  | ('"' | '\\' | '/') as byte -> byte
  | _ -> reject p

let parse_string p =
  expect p '"';
  let from = ref p.position and length = ref 0 in
  while not (accept p '"') do
    let byte = peek p in
    if byte < ' ' then reject p;
    if byte = '\\' then advance p;
    advance p;
    incr length
  done;
  let decoded = Bytes.create !length in
  for i = 0 to !length - 1 do
    let byte = p.text.[!from] in
    Bytes.set decoded i (if byte = '\\' then (incr from; unescape p p.text.[!from]) else byte);
    incr from
  done;
  decoded

let opens_empty p close = advance p; skip_space p; accept p close
let has_more p close = skip_space p; accept p ',' || (expect p close; false)

let rec parse_items p =
  let item = parse_value p in
  item :: (if has_more p ']' then parse_items p else [])

and parse_members p =
  skip_space p;
  let name = parse_string p in
  skip_space p;
  expect p ':';
  let value = parse_value p in
  (name, value) :: (if has_more p '}' then parse_members p else [])

and parse_value p =
  skip_space p;
  match peek p with
  | '[' -> Sequence (if opens_empty p ']' then [] else parse_items p)
  | '{' -> Object (if opens_empty p '}' then [] else parse_members p)
  | '"' -> Text (parse_string p)
  | 't' -> expect_word p "true"; Boolean true
  | 'f' -> expect_word p "false"; Boolean false
  | 'n' -> expect_word p "null"; Null
  | _ -> Number (parse_number p)

let sum_bytes text =
  let total = ref 0 in
  for i = 0 to Bytes.length text - 1 do
    total := !total + Bytes.get_uint8 text i
  done;
  !total

let rec checksum = function
  | Null -> 1
  | Boolean truth -> if truth then 2 else 3
  | Number number -> number
  | Text text -> sum_bytes text
  | Sequence items -> List.fold_left (fun total item -> total + checksum item) 4 items
  | Object members -> List.fold_left (fun total (name, item) -> total + sum_bytes name + checksum item) 5 members

let () =
  let records, rounds = Scanf.scanf " %d %d" (fun records rounds -> (records, rounds)) in
  let text = generate records and total = ref 0 in
  for _ = 1 to rounds do
    total := !total + checksum (parse_value { text; length = String.length text; position = 0 })
  done;
  Printf.printf "bytes: %d, checksum: %d\n" (String.length text) !total

(* The algorithm of main.spg. *)

let time_step = 0.01

type body = {
  mutable x : float;
  mutable y : float;
  mutable z : float;
  mutable vx : float;
  mutable vy : float;
  mutable vz : float;
  mass : float;
}

let make_body index =
  if index = 0 then { x = 0.; y = 0.; z = 0.; vx = 0.; vy = 0.; vz = 0.; mass = 1. }
  else
    let radius = float index in
    let speed = 1. /. sqrt radius in
    { x = radius; y = 0.; z = 0.; vx = 0.; vy = speed; vz = 0.1 *. speed; mass = 0.0001 *. radius }

let[@inline] squared_length x y z = (x *. x) +. (y *. y) +. (z *. z)

let advance bodies =
  for i = 0 to Array.length bodies - 1 do
    let a = bodies.(i) in
    for j = i + 1 to Array.length bodies - 1 do
      let b = bodies.(j) in
      let dx = b.x -. a.x and dy = b.y -. a.y and dz = b.z -. a.z in
      let squared = squared_length dx dy dz in
      let pull = time_step /. (squared *. sqrt squared) in
      let on_a = b.mass *. pull and on_b = a.mass *. pull in
      a.vx <- a.vx +. (dx *. on_a);
      a.vy <- a.vy +. (dy *. on_a);
      a.vz <- a.vz +. (dz *. on_a);
      b.vx <- b.vx -. (dx *. on_b);
      b.vy <- b.vy -. (dy *. on_b);
      b.vz <- b.vz -. (dz *. on_b)
    done;
    a.x <- a.x +. (time_step *. a.vx);
    a.y <- a.y +. (time_step *. a.vy);
    a.z <- a.z +. (time_step *. a.vz)
  done

let energy bodies =
  let total = ref 0. in
  for i = 0 to Array.length bodies - 1 do
    let a = bodies.(i) in
    total := !total +. (0.5 *. a.mass *. squared_length a.vx a.vy a.vz);
    for j = i + 1 to Array.length bodies - 1 do
      let b = bodies.(j) in
      total := !total -. (a.mass *. b.mass /. sqrt (squared_length (b.x -. a.x) (b.y -. a.y) (b.z -. a.z)))
    done
  done;
  !total

let () =
  let count, steps = Scanf.scanf " %d %d" (fun count steps -> (count, steps)) in
  let bodies = Array.init count make_body in
  Printf.printf "energy: %.15f\n" (energy bodies);
  for _ = 1 to steps do
    advance bodies
  done;
  Printf.printf "energy: %.15f\n" (energy bodies)

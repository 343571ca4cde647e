// A socket, where the next state depends on what a call gives: `connect` may fail, and `receive`
// gives -1 once the other end has hung up.
//
//     septrace run examples/protocols/socket.sl --monitor L_socket

protocol socket
  initial idle
  connect: idle → ready if 1, idle if 0
  send: ready → ready
  receive: ready → drained if -1, ready
  close: ready → idle
  close: drained → idle
end

// ## The library

/// An echo server on port 7. `pending` holds `()` unless there is a connection, and otherwise how
/// many replies are due. To ask for one too many makes the server hang up.
fun new_socket() :=
  let pending = ref () in
  ⟨λport. if port = 7 then pending := 0; 1 else 0 end,
   λ_. pending := !pending + 1,
   λ_. if !pending > 0 then pending := !pending - 1; #echo else pending := (); -1 end,
   λ_. pending := ()⟩

/// The values after `exists` are `P0` and the states, in order. One outline serves for both of the
/// triples of `close`.
theorem new_socket_correct: {emp} new_socket() {ops. ∃P0: Prop. P0 * spec(Φ_socket(P0, ops))}
outline
  let pending = ref () in
  ⟨λport.
     {pending ↦ ()}
     if port = 7 then pending := 0; 1 else 0 end
     {r. r = 1 * pending ↦ 0 ∨ r = 0 * pending ↦ ()},
   λ_. {∃n: Int. pending ↦ n} pending := !pending + 1 {∃n: Int. pending ↦ n},
   λ_.
     {∃n: Int. pending ↦ n}
     if !pending > 0 then pending := !pending - 1; #echo else pending := (); -1 end
     {r. r = -1 * pending ↦ () ∨ r = #echo * ∃n: Int. pending ↦ n},
   λ_. {pending ↦ _} pending := () {pending ↦ ()}⟩
  {ops. ∃P0: Prop. P0 * spec(Φ_socket(P0, ops))}
    by (exists pending ↦ (), pending ↦ (), ∃n: Int. pending ↦ n, pending ↦ (); auto)
qed

// ## The client

/// Tries each port in turn, sends twice, and counts the replies.
fun ping(connect, send, receive, close) :=
  let port = ref 5 in
  let replies = ref 0 in
  while connect(!port) = 0 do port := !port + 1 end;
  send(#ping);
  send(#ping);
  while receive() ≠ -1 do replies := !replies + 1 end;
  close();
  !replies

theorem ping_correct(P0: Prop, ops: Val): Φ_socket(P0, ops) ⊢ {P0} ping(ops) {⊤}
proof
  intro ⟨connect, send, receive, close, rfl, idle, ready, drained, library⟩
  outline
    let port = ref 5 in
    let replies = ref 0 in
    while connect(!port) = 0 invariant {idle * replies ↦ 0 * ∃n: Int. port ↦ n} do
      port := !port + 1
    end;
    send(#ping);
    send(#ping);
    while receive() ≠ -1 invariant {ready * ∃n: Int. replies ↦ n} do
      replies := !replies + 1
    end;
    close();
    !replies
  qed
qed

// ## The two linked

theorem socket_is_used_properly: obeys(`(ping(wrap_socket(new_socket()))), L_socket)
  by apply linking_socket; auto using new_socket_correct, ping_correct

fun main() := ping(wrap_socket(new_socket()))

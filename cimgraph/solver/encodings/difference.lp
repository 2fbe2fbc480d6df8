% A smallest query that two given models answer differently. The walk W rolls on model W.
%
% observed(O).    stands_for(W,O,V): in model W, the observed variable O has the number V.

1 { first(O) : observed(O) } 1.
1 { second(O) : observed(O) } 1.
{ held(O) } :- observed(O), not first(O), not second(O).

% Each pair is asked about in one order.
passed(O) :- second(O).
passed(O+1) :- passed(O), observed(O+1).
:- first(O), passed(O).

source(W,V) :- first(O), stands_for(W,O,V).
given(W,V) :- held(O), stands_for(W,O,V).

#minimize { 1,O : held(O) }.
#show first/1.
#show second/1.
#show held/1.

#program step(s).

open(W) :- second(O), stands_for(W,O,V), reached(W,V).
:- open(0), open(1).
:- not open(0), not open(1).

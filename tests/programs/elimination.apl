⍝ Gauss-Jordan elimination with pivoting, checked against ⌹, and a least-squares fit.
∇Z←B SOLVE A;N;K;P;⎕IO
⎕IO←1
Z←A,B ⋄ N←↑⍴A ⋄ K←0 ⋄ DET←1
LOOP:→(N<K←K+1)/DONE
P←(K-1)+↑⍒|(K-1)↓Z[;K]
DET←DET×Z[P;K]×¯1*P≠K
Z[K,P;]←Z[P,K;]
Z[K;]←Z[K;]÷Z[K;K]
Z←Z-(Z[;K]×K≠⍳N)∘.×Z[K;]
→LOOP
DONE:Z←Z[;N+1]
∇
A←4 4⍴2 1 ¯1 3 4 ¯2 1 0 ¯3 5 2 1 1 1 1 ¯4
B←7 ¯1 12 ¯6
10 5⍕X←B SOLVE A
10 3⍕DET
∧/1E¯10>|X-B⌹A
T←¯1+⍳6
10 5⍕1.1 1.9 5.2 9.8 17.1 26⌹T∘.*0 1 2
10 5⍕(⌹A)[1;]

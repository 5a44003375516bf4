% A round trip from the hotel, which is site 1, has time for only some sites. A visit must start within the site's
% window. Collect the most profit.
include "subcircuit.mzn";

int: sites;
int: budget;
set of int: Site = 1..sites;
array [Site] of int: profit;
array [Site] of int: stay;
array [Site] of int: opens;
array [Site] of int: closes;
array [Site, Site] of int: travel;

array [Site] of var Site: next;   % a site that is left out points to itself
array [Site] of var 0..budget: time;
array [Site] of var bool: visited = [next[s] != s | s in Site];

constraint subcircuit(next);
constraint visited[1] /\ time[1] = 0;
constraint forall (s in 2..sites) (visited[s] -> time[s] >= opens[s] /\ time[s] <= closes[s]);
constraint forall (s in Site) (
  visited[s] -> time[s] + stay[s] + travel[s, next[s]] <= if next[s] = 1 then budget else time[next[s]] endif
);

solve maximize sum (s in Site) (profit[s] * visited[s]);

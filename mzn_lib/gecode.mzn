% The search annotations that models written for Gecode use. pyfzn warns of those that it does not follow.

% Ways to pick a variable. `random` is followed, and each `..._size_max` is read as dom_w_deg.
annotation random;
annotation action_max;
annotation action_min;
annotation action_size_max;
annotation action_size_min;
annotation activity_max;
annotation activity_min;
annotation activity_size_max;
annotation activity_size_min;
annotation afc_max;
annotation afc_min;
annotation afc_size_max;
annotation afc_size_min;

% Fixes the variables in their order.
annotation int_assign(array [int] of var int: x, ann: value_choice);

% With a first solution to start from.
annotation relax_and_reconstruct(array [int] of var int: x, int: percent_kept, array [int] of int: first);

% How to search the variables that no annotation names.
annotation bool_default_search(ann: variable_choice, ann: value_choice);
annotation float_default_search(ann: variable_choice, ann: value_choice);
annotation int_default_search(ann: variable_choice, ann: value_choice);
annotation set_default_search(ann: variable_choice, ann: value_choice);

predicate pyfzn_geost(int: width, array [int] of int: size, array [int] of int: offset,
                      array [int] of set of int: shape, array [int] of var int: origin,
                      array [int] of var int: kind);

% pyfzn counts rectangles and shapes from 1.
predicate fzn_geost(int: k, array [int, int] of int: rect_size, array [int, int] of int: rect_offset,
                    array [int] of set of int: shape, array [int, int] of var int: xs,
                    array [int] of var int: kind) =
  if length(kind) = 0 then true else
    pyfzn_geost(k, array1d(rect_size), array1d(rect_offset),
                [{r - min(index_set_1of2(rect_size)) + 1 | r in rectangles} | rectangles in shape],
                array1d(xs), [s - min(index_set(shape)) + 1 | s in kind])
  endif;

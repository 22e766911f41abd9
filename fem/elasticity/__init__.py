"""Linear elasticity: from cells and supports to displacement, and from displacement to stress.

Read the files in this order.

    shapes          the shape functions, and Gauss's rules
    weak_form       the virtual work of a body, and each cell's stiffness, in scikit-fem
    assembly        the same stiffness in plain NumPy, and the choice between the two
    constraints     supports and loads as arrays
    rigid           the rigid motions that the supports leave free
    dissection      the nested parts of each body, and which of them are equal
    substructures   the elimination of every unknown that is not on an interface
    response        the way back to those unknowns
    recovery        smooth stress at the nodes
    mesh_error      the error of each cell, from that stress
    locating        the cell that holds a point
    invariants      the von Mises stress
"""

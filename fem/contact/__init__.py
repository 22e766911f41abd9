"""Frictional contact: the interface, its condensed equations, and their solution in time.

Read the files in this order. The first four turn two surfaces into pairs that can press together.

    facing          which part of one surface looks at which edge of the other
    mortar          the weights that couple surfaces whose nodes do not match
    tied_nodes      what to do where supports hold both surfaces
    pairing         those three steps in turn

The next three reduce the bodies to a small dense system on the pairs.

    jumps           the pairs' openings and slips, from the displacements
    bodies          the bodies' displacement under contact tractions and loads
    condensation    the matrix of that system

These solve it along a load path. `equations`, `rates` and `walking` are the heart of the method.

    equations       Coulomb's law, once it is known which pairs are open, stuck and sliding
    pivoting        how many pairs may change their state at once
    active_set      one finite step, for where the rates have no answer
    lemke           the states of such a step, where that method goes round in circles
    updating        the solution for one state from that for a nearby one
    rates           how fast the interface changes while no pair changes its state
    walking         one load step, from one change of state to the next
    compiled        the same in machine code, for a long path
    records         where the results of each step are kept
    events          the whole path
    holding         the errors for a body that nothing holds

The last two give the results.

    history         tractions, gaps, slips and the edges of contact
    surface_stress  the stress on a contact surface
"""

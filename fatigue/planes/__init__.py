"""The search for the critical plane.

A plane is its unit normal n and a unit direction of shear q that lies in it. A frame adds b = n x q
as a third row. Swapping n and q gives the twin plane, which carries the same shear stress.

    maximum_variance   the plane of the Modified Woehler Curve Method
        plane_states       its exact solution, without xz or yz shear
        general_states     its search, for any other history
        summits            the proof that this search has found the best plane
        ties               the choice among planes of equal variance
    replay             one cycle of a history at a standard pace, so that its own does not matter
    most_damage        the planes that the cycles of a block propose, and the damage on each
    maximum_range      the plane of the fatigue limit
    loading            the stress and strain on a plane, as the other criteria see them
    search             the plane on which such a criterion is largest
"""

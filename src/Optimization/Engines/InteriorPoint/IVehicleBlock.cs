using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>
/// One vehicle's block of the Newton system: H·Δx = r − Aᵀ·Δprices, where H is its own Hessian and barrier terms, and A maps its
/// variables to its outputs: its power in each period, its own cost and its degradation. Nothing allocates after the constructor.
/// </summary>
internal interface IVehicleBlock
{
    VehicleProgram Program { get; }

    /// <summary>In each of the visit's periods, at the current point.</summary>
    double[] PowerKw { get; }

    /// <summary>By output: the prices before <see cref="Measure"/>, and their changes before <see cref="Expand"/>.</summary>
    double[] Prices { get; }

    /// <summary>How far the last direction can be followed, and what it does to complementarity. Set by <see cref="Expand"/>.</summary>
    Sums Direction { get; }

    double InequalityCount { get; }

    double MarkerInequalities { get; }

    VehicleSolution Solution();

    /// <summary>Moves the variables along the last direction. Prices follow from the fleet's power, so this comes first.</summary>
    void Move(StepLength step);

    /// <summary>Steps the slacks and duals, measures the residuals and the bound, and weighs the rows.</summary>
    void Measure(StepLength step, Workspace work);

    /// <summary>Forms the right-hand side for a target, and reduces it as far as this block can alone.</summary>
    void Reduce(Target target, Workspace work);

    /// <summary>Completes the direction, once the system is solved.</summary>
    void Expand(Workspace work);
}

/// <summary>A vehicle that is eliminated whole, and leaves a dense matrix over its outputs.</summary>
internal interface IWholeBlock : IVehicleBlock
{
    /// <summary>By output: how it would move in the Newton step if prices stayed as they are. Set when it is reduced.</summary>
    double[] FreeStep { get; }

    /// <summary>Builds and factors H, once the block is measured.</summary>
    void Factor(Workspace work);

    /// <summary>Writes the lower triangle of A·H⁻¹·Aᵀ into the workspace, and returns the distance between its rows.</summary>
    int FormSchurComplement(Workspace work);
}

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>
/// One way to eliminate the Newton system of the vehicles, the channels and the shared heights. With u the vehicles' outputs, B the
/// channels' sums and K the pieces' shares, it solves
/// <code>
/// B·Δu − softness·ΔΛ − K·Δheights = −pulls
/// heightMatrix·Δheights − Kᵀ·ΔΛ = forces
/// </code>
/// while each vehicle answers the change of its prices. The goal's row is left to its caller, which needs only gᵀΔu for its gradient g.
/// </summary>
internal interface INewtonSystem
{
    /// <summary>Sets the prices from the channels' duals and the linear costs, and begins a new matrix.</summary>
    /// <param name="duals">By channel.</param>
    /// <param name="linear">The costs that belong to no channel.</param>
    /// <param name="goal">The gradient of the goal's row, if there is one.</param>
    void Begin(double[] duals, FleetPrices linear, FleetPrices? goal);

    /// <summary>Hands a vehicle its prices: those of <see cref="Begin"/>, or their changes after <see cref="Conclude"/>.</summary>
    void PassPrices(int vehicle);

    /// <summary>Adds a vehicle that has been measured. Threads do this side by side.</summary>
    void Add(int vehicle, Workspace work);

    /// <summary>Has a vehicle reduce its right-hand side for the next <see cref="Solve"/>. Threads do this side by side.</summary>
    void Reduce(int vehicle, Target target, Workspace work);

    void Factor();

    /// <summary>Solves in place for a unit change of the goal's dual, with the vehicles otherwise at rest. Returns gᵀΔu.</summary>
    double Respond(double[] channels, double[] heights);

    /// <summary>Solves in place with the vehicles' own right-hand sides, and the goal's dual held. Returns gᵀΔu.</summary>
    double Solve(double[] channels, double[] heights);

    /// <summary>Ends a solve once the goal's dual is known, and the channels have had its response added. It may complete those.</summary>
    void Conclude(double goalStep, double[] channels);
}

/// <summary>A linear function of the fleet's outputs.</summary>
internal sealed class FleetPrices(int periods)
{
    public double[] PerKw { get; } = new double[periods];

    public double PerOwnCost { get; set; }

    public double PerPpm { get; set; }
}

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>The interior-point method's tuning. "Gap" is complementarity plus dual error; "tolerance" is the program's.</summary>
internal static class Settings
{
    /// <summary>A solve takes 15 to 60. More than this means that it has broken down.</summary>
    public const int MostIterations = 400;

    /// <summary>It gives up after this many iterations in a row without progress.</summary>
    public const int MostStalledIterations = 25;

    /// <summary>Or after this many, if all that is left is a small dual error. That is rounding, and would only creep down.</summary>
    public const int MostStalledAtTheEnd = 2;

    /// <summary>An iteration makes progress if it brings gap and violation below this share of their best so far.</summary>
    public const double ProgressRatio = 0.97;

    /// <summary>A step goes this share of the way to the nearest boundary. Closer leaves points too far off centre to go on from.</summary>
    public const double ShareToBoundary = 0.95;

    /// <summary>
    /// This share of the vehicles may take shorter steps than the rest. It saves a third of the iterations of a large fleet.
    /// </summary>
    public const double Stragglers = 0.02;

    /// <summary>With markers, some vehicle is always near a boundary, so more may, and right to the end.</summary>
    public const double StragglersWithMarkers = 0.03;

    /// <summary>A limit on the score lies where the front is flat, so its multiplier swings with every error, and fewer may.</summary>
    public const double StragglersUnderScoreLimit = 0.004;

    /// <summary>
    /// Within this many tolerances of the optimum, the stragglers' residuals cost more than they save, and all step alike.
    /// </summary>
    public const double CommonStepGap = 100;

    /// <summary>
    /// All step alike, too, while the objective's pieces stand above their heights by more than this share of the complementarity. A
    /// vehicle that alone can lower a peak would otherwise be left ever further behind.
    /// </summary>
    public const double MostOvershoot = 0.1;

    /// <summary>Mehrotra's rule: the centring parameter is the predictor's share of the complementarity, to this power.</summary>
    public const int CentringPower = 3;

    /// <summary>Complementarity is not aimed below this share of the tolerance: accuracy would go before feasibility came.</summary>
    public const double LeastAim = 0.2;

    /// <summary>The first slack · dual of each row, as a share of what a vehicle's period is worth at the first prices.</summary>
    public const double StartingCentre = 0.1;

    /// <summary>A row starts with a slack of at least this share of what its variables can move.</summary>
    public const double StartingSlack = 0.3;

    /// <summary>
    /// A start near the solution has this share of those slacks, and of the budget's slack and price, and the square root of it for a
    /// centre. That saves a fifth of the iterations. Nearer to the boundary, the first steps are blocked.
    /// </summary>
    public const double NearStartShare = 0.1;

    /// <summary>A limit on the score starts with a slack of at least this many tolerances.</summary>
    public const double StartingScoreSlack = 100;

    /// <summary>The share of the tolerance by which a limit on the score is tightened, so that an inexact point keeps it.</summary>
    public const double ScoreMargin = 0.1;

    /// <summary>A vehicle's row may be passed by this share of what it is loosened by.</summary>
    public const double RowViolation = 0.25;

    /// <summary>Within this many tolerances, the best point is put aside, since rounding can undo progress from there on.</summary>
    public const double LateGap = 30;

    /// <summary>If the gap then grows by this factor, rounding has won, and that point is the answer.</summary>
    public const double BreakdownRatio = 1e4;

    /// <summary>If dual residuals still outweigh complementarity after this many iterations, the program may have no interior.</summary>
    public const int LateIteration = 12;

    /// <summary>
    /// The barrier makes markers pay for falls that do not happen: about this share of their complementarity. Held against the
    /// budget, that would drive its price far up and slowly down again, which doubles the iterations; so the budget is eased by it.
    /// </summary>
    public const double IdleFallShare = 0.22;

    /// <summary>With no more shared rows than this, all are in the Newton system from the start.</summary>
    public const int MostEagerRows = 32;

    /// <summary>Shared rows are brought in once one of them has less than this share of its room left.</summary>
    public const double TriggerRoom = 0.12;

    /// <summary>Those with less than this share come in with it, so that the system is rebuilt only a few times.</summary>
    public const double NearRoom = 0.25;

    /// <summary>For these two shares, a row's room counts as at least this share of what its vehicles can reach.</summary>
    public const double LeastRoom = 0.2;
}

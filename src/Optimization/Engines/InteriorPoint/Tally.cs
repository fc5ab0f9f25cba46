using System.Numerics;
using V2GService.Optimization.Numerics;
using Lanes = System.Numerics.Vector<double>;

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>A direction's part of the <see cref="Sums"/>, lane by lane.</summary>
internal struct Tally
{
    public Lanes PrimalUse, DualUse, PrimalTerm, DualTerm, CrossTerm;

    public readonly void AddTo(ref Sums sums)
    {
        sums.PrimalUse = Math.Max(sums.PrimalUse, Dense.Max(PrimalUse));
        sums.DualUse = Math.Max(sums.DualUse, Dense.Max(DualUse));
        sums.PrimalTerm += Vector.Sum(PrimalTerm);
        sums.DualTerm += Vector.Sum(DualTerm);
        sums.CrossTerm += Vector.Sum(CrossTerm);
    }
}

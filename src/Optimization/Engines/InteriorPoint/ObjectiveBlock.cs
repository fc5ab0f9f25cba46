using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>
/// The objective's terms in the Newton system. A square is a link whose weight is its curvature. A maximum has a variable, its height,
/// with a row for its floor and a link for each piece. A height with one piece is eliminated into that link; the rest are shared.
/// </summary>
internal sealed class ObjectiveBlock
{
    /// <summary>Enough halvings to place a height to the last digit.</summary>
    private const int Halvings = 60;

    private readonly ObjectiveTerms _terms;
    private readonly LoadSum[] _loadSums;
    private readonly Height[] _heights;
    private readonly Height[] _lone;
    private readonly Height[] _shared;
    private readonly Inequality[] _pieces;
    private readonly double[] _slopes;

    // A square's dual is a variable of its own, which the Newton step draws toward weight · slope. Were it set to that, unequal primal
    // and dual steps would leave residuals in every vehicle; this way they leave one that counts only by its square.
    private readonly double[] _squareDuals;
    private readonly double[] _squareDualSteps;
    private double _weight;

    public ObjectiveBlock(ObjectiveTerms terms, double[] fleetKw, double centre)
    {
        _terms = terms;
        _loadSums = [.. terms.Squares.Select(square => square.Sum), .. terms.Maxima.SelectMany(maximum => maximum.Pieces)];
        _slopes = new double[terms.Squares.Count];
        _squareDuals = [.. terms.Squares.Select((square, k) => 2 * square.Weight * SumAt(k, fleetKw))];
        _squareDualSteps = new double[_slopes.Length];
        _pieces = new Inequality[_loadSums.Length];
        int next = terms.Squares.Count;
        _heights = [.. terms.Maxima.Select(maximum => Start(new Height(maximum, next, next += maximum.Pieces.Length), fleetKw, centre))];
        (_lone, _shared) = (Array.FindAll(_heights, height => height.HasOnePiece), Array.FindAll(_heights, height => !height.HasOnePiece));
        Sums = Array.ConvertAll(_loadSums, sum => (sum, -1));
        foreach ((int h, Height height) in _shared.Index())
        {
            for (int k = height.From; k < height.End; k++)
            {
                Sums[k].Height = h;
            }
        }
    }

    /// <summary>Its links: the squares' sums and then the pieces, each with its shared height or −1.</summary>
    public (LoadSum Sum, int Height)[] Sums { get; }

    public int SharedHeights => _shared.Length;

    public int Inequalities => _loadSums.Length - _slopes.Length + _heights.Length;

    /// <summary>
    /// The value, with each maximum at its height. While a piece is still above its height, that is below the true value.
    /// </summary>
    public double Value { get; private set; }

    public double[] Slopes => Array.ConvertAll(_squareDuals, dual => dual / _weight);

    public double[] PieceDuals => [.. _pieces.Skip(_slopes.Length).Select(piece => piece.Dual / _weight)];

    /// <summary>Takes the step, and measures the terms at the new point, where the objective has some weight in the Lagrangian.</summary>
    public void Advance(StepLength step, double[] fleetKw, double weight, ref Sums sums)
    {
        (_weight, Value) = (weight, _terms.SmoothValue(fleetKw));
        for (int k = 0; k < _slopes.Length; k++)
        {
            _slopes[k] = 2 * _terms.Squares[k].Weight * SumAt(k, fleetKw);
            _squareDuals[k] += step.Dual * _squareDualSteps[k];
            double error = Math.Pow(SquarePull(k), 2) * SquareSoftness(k) / 2;
            sums.BoundShift -= error;
            sums.DualError += error;
        }

        foreach (Height height in _heights)
        {
            Maximum maximum = height.Maximum;
            height.Kw += step.Primal * height.Step;
            height.Residual = weight * maximum.Price;
            height.Advance(ref height.Floor, step, maximum.Floor, ref sums);
            for (int k = height.From; k < height.End; k++)
            {
                height.Advance(ref _pieces[k], step, SumAt(k, fleetKw), ref sums);
            }

            sums.ChargeResidual(height.Residual, height.Kw, maximum.Floor, maximum.Ceiling);
            Value += maximum.Price * height.Kw;
        }
    }

    /// <summary>Sets the gradient of the linear terms and the squares.</summary>
    public void WriteGradient(double[] perKw)
    {
        _terms.PerKw.CopyTo(perKw, 0);
        for (int k = 0; k < _slopes.Length; k++)
        {
            _loadSums[k].AddTo(_slopes[k], perKw);
        }
    }

    /// <summary>Sets the linear terms' prices, and the links' duals.</summary>
    public void WriteDuals(double[] perKw, double[] links)
    {
        for (int t = 0; t < perKw.Length; t++)
        {
            perKw[t] = _weight * _terms.PerKw[t];
        }

        for (int k = 0; k < _pieces.Length; k++)
        {
            links[k] = k < _slopes.Length ? _squareDuals[k] : _pieces[k].Dual;
        }
    }

    /// <summary>Sets the links' softnesses, and the weights of the shared heights' floors.</summary>
    public void WriteSoftness(double[] links, double[] floorWeights)
    {
        for (int k = 0; k < _pieces.Length; k++)
        {
            links[k] = k < _slopes.Length ? SquareSoftness(k) : 1 / _pieces[k].Weight;
        }

        Array.ForEach(_lone, height => links[height.From] += 1 / height.Floor.Weight);
        for (int h = 0; h < _shared.Length; h++)
        {
            floorWeights[h] = _shared[h].Floor.Weight;
        }
    }

    /// <summary>Sets the links' pulls, and the forces on the shared heights.</summary>
    public void Aim(Target target, double[] pulls, double[] forces)
    {
        for (int k = 0; k < _slopes.Length; k++)
        {
            pulls[k] = SquarePull(k) * SquareSoftness(k);
        }

        for (int k = _slopes.Length; k < _pieces.Length; k++)
        {
            _pieces[k].Aim(target);
            pulls[k] = _pieces[k].Pull / _pieces[k].Weight;
        }

        Array.ForEach(_heights, height => height.Floor.Aim(target));
        Array.Clear(forces);
        AddForces(1, 0, pulls, forces);
    }

    /// <summary>Adds multiples of what presses on the heights: their own imbalance, and their prices.</summary>
    public void AddForces(double own, double prices, double[] pulls, double[] forces)
    {
        Array.ForEach(_lone, height => pulls[height.From] += height.Load(own, prices) / height.Floor.Weight);
        for (int h = 0; h < _shared.Length; h++)
        {
            forces[h] -= _shared[h].Load(own, prices);
        }
    }

    /// <summary>Σ price · Δheight, for a solution under those multiples.</summary>
    public double ValueOfHeights(double own, double prices, double[] linkSteps, double[] heightSteps)
    {
        SetHeightSteps(own, prices, linkSteps, heightSteps);
        return _heights.Sum(height => height.Maximum.Price * height.Step);
    }

    /// <summary>Completes the direction from the changes of the links' duals, of the shared heights and of the weight.</summary>
    public void Follow(double[] linkSteps, double[] heightSteps, double weightStep, ref Sums sums)
    {
        for (int k = 0; k < _slopes.Length; k++)
        {
            _squareDualSteps[k] = linkSteps[k] + (weightStep * _slopes[k]);
        }

        for (int k = _slopes.Length; k < _pieces.Length; k++)
        {
            _pieces[k].FollowDual(linkSteps[k], ref sums);
        }

        SetHeightSteps(1, weightStep, linkSteps, heightSteps);
        foreach (Height height in _heights)
        {
            height.Floor.FollowValue(-height.Step, ref sums);
        }
    }

    private void SetHeightSteps(double own, double prices, double[] linkSteps, double[] heightSteps)
    {
        Array.ForEach(_lone, height => height.Step = (linkSteps[height.From] - height.Load(own, prices)) / height.Floor.Weight);
        for (int h = 0; h < _shared.Length; h++)
        {
            _shared[h].Step = heightSteps[h];
        }
    }

    private double SquarePull(int k) => (_weight * _slopes[k]) - _squareDuals[k];

    private double SquareSoftness(int k) => 1 / (2 * _weight * _terms.Squares[k].Weight);

    private double SumAt(int sum, double[] fleetKw) => _loadSums[sum].Offset + _loadSums[sum].FleetPart(fleetKw);

    /// <summary>Places a height where its rows are centred and their duals add up to its price.</summary>
    private Height Start(Height height, double[] fleetKw, double centre)
    {
        double[] levels = [height.Maximum.Floor, .. Enumerable.Range(height.From, height.End - height.From).Select(k => SumAt(k, fleetKw))];
        double top = levels.Max();
        (double low, double high) = (centre / height.Maximum.Price, levels.Length * centre / height.Maximum.Price);
        for (int halving = 0; halving < Halvings; halving++)
        {
            (double middle, double duals) = ((low + high) / 2, 0);
            foreach (double level in levels)
            {
                duals += centre / (top - level + middle);
            }

            (low, high) = duals > height.Maximum.Price ? (middle, high) : (low, middle);
        }

        Inequality Centred(double level) => new(top - level + high, centre / (top - level + high));

        (height.Kw, height.Floor) = (top + high, Centred(levels[0]));
        Array.ConvertAll(levels[1..], Centred).CopyTo(_pieces, height.From);
        return height;
    }

    /// <summary>The variable of one maximum, whose pieces are the sums From up to End.</summary>
    private sealed class Height(Maximum maximum, int from, int end)
    {
        public Inequality Floor;

        public Maximum Maximum => maximum;

        public int From => from;

        public int End => end;

        public bool HasOnePiece => end == from + 1;

        public double Kw { get; set; }

        public double Step { get; set; }

        /// <summary>Its price less the duals of its rows.</summary>
        public double Residual { get; set; }

        /// <summary>What presses it down: a multiple of its own imbalance, and one of its price.</summary>
        public double Load(double own, double prices) => (own * (Residual - Floor.Pull)) + (prices * maximum.Price);

        public void Advance(ref Inequality row, StepLength step, double level, ref Sums sums)
        {
            row.Advance(step, level - Kw, ref sums);
            sums.BoundShift += row.Dual * (level - Kw);
            Residual -= row.Dual;
        }
    }
}

using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>
/// The objective's terms in the Newton system. A square is a link whose weight is its curvature. A maximum has a variable, its height,
/// with a row for its floor and a link for each piece. Heights with one piece are eliminated in place; the rest border the root.
/// </summary>
internal sealed class ObjectiveBlock
{
    /// <summary>Enough halvings to place a height to the last digit.</summary>
    private const int Halvings = 60;

    private readonly ObjectiveTerms _terms;
    private readonly Height[] _heights;
    private readonly Height[] _border;
    private readonly Inequality[] _pieces;
    private readonly double[] _slopes;

    // A square's dual is a variable of its own, which the Newton step draws toward weight · slope. Were it set to that, unequal primal
    // and dual steps would leave residuals in every vehicle; this way they leave one that counts only by its square.
    private readonly double[] _squareDuals;
    private readonly double[] _squareDualSteps;
    private readonly Cholesky _borderMatrix;
    private readonly double[] _borderVector;

    /// <summary>By sum, its link in the root.</summary>
    private readonly int[] _linkOf;
    private CouplingNode _root = null!;
    private double _weight;

    public ObjectiveBlock(ObjectiveTerms terms, double[] fleetKw, double centre)
    {
        _terms = terms;
        LoadSums = [.. terms.Squares.Select(square => square.Sum), .. terms.Maxima.SelectMany(maximum => maximum.Pieces)];
        (_slopes, _linkOf) = (new double[terms.Squares.Count], new int[LoadSums.Length]);
        _squareDuals = [.. terms.Squares.Select((square, k) => 2 * square.Weight * SumAt(k, fleetKw))];
        _squareDualSteps = new double[_slopes.Length];
        _pieces = new Inequality[LoadSums.Length];
        int next = terms.Squares.Count;
        _heights = [.. terms.Maxima.Select(maximum => Start(new Height(maximum, next, next += maximum.Pieces.Length), fleetKw, centre))];
        _border = Array.FindAll(_heights, height => !height.HasOnePiece);
        _borderMatrix = new Cholesky(new int[_border.Length]);
        _borderVector = new double[Dense.Pad(_border.Length)];
    }

    /// <summary>The squares' sums, then the pieces.</summary>
    public LoadSum[] LoadSums { get; }

    public int Inequalities => LoadSums.Length - _slopes.Length + _heights.Length;

    /// <summary>
    /// The value, with each maximum at its height. While a piece is still above its height, that is below the true value.
    /// </summary>
    public double Value { get; private set; }

    public double[] Slopes => Array.ConvertAll(_squareDuals, dual => dual / _weight);

    public double[] PieceDuals => [.. _pieces.Skip(_slopes.Length).Select(piece => piece.Dual / _weight)];

    /// <summary>Σ price · height, of a direction of the heights.</summary>
    public double ValueOfHeights(double[] heightSteps) => _heights.Select((height, j) => height.Maximum.Price * heightSteps[j]).Sum();

    public void Attach(CouplingNode root)
    {
        _root = root;
        foreach ((int j, Link link) in root.Links.Index().Where(entry => entry.Item.ObjectiveSum >= 0))
        {
            _linkOf[link.ObjectiveSum] = j;
        }

        Array.ForEach(_border, height => height.Response = new double[root.LinkVector.Length]);
    }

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

    /// <summary>Adds the gradient of the linear terms and the squares to a vector over the root's coordinates.</summary>
    public void AddGradient(double[] vector)
    {
        AddLinear(1, vector);
        for (int k = 0; k < _slopes.Length; k++)
        {
            _root.Rows.AddTo(_linkOf[k], _slopes[k], vector);
        }
    }

    /// <summary>Adds the linear terms to the root's prices, and writes the sums' duals into its link vector.</summary>
    public void WriteDuals()
    {
        AddLinear(_weight, _root.Prices);
        for (int k = 0; k < _pieces.Length; k++)
        {
            _root.LinkVector[_linkOf[k]] = k < _slopes.Length ? _squareDuals[k] : _pieces[k].Dual;
        }
    }

    public void WriteSoftness()
    {
        for (int k = 0; k < _slopes.Length; k++)
        {
            _root.Softness[_linkOf[k]] = SquareSoftness(k);
        }

        foreach (Height height in _heights)
        {
            for (int k = height.From; k < height.End; k++)
            {
                _root.Softness[_linkOf[k]] = (1 / _pieces[k].Weight) + (height.HasOnePiece ? 1 / height.Floor.Weight : 0);
            }
        }
    }

    /// <summary>Factors the Schur complement of the heights that border the root, once that is factored.</summary>
    public void FactorBorder()
    {
        foreach ((int j, Height height) in _border.Index())
        {
            Array.Clear(height.Response);
            for (int k = height.From; k < height.End; k++)
            {
                height.Response[_linkOf[k]] = 1;
            }

            _root.Matrix.Solve(height.Response);
            for (int i = 0; i <= j; i++)
            {
                double own = i == j ? height.Floor.Weight : 0;
                _borderMatrix.Entries[(i * _borderMatrix.Stride) + j] = SumOver(_border[i], height.Response) + own;
            }
        }

        _borderMatrix.Factor();
    }

    /// <summary>Writes the sums' pulls into the root's link vector, and the force on each height into another.</summary>
    public void Aim(Target target, double[] forces)
    {
        for (int k = 0; k < _slopes.Length; k++)
        {
            _root.LinkVector[_linkOf[k]] = SquarePull(k) * SquareSoftness(k);
        }

        foreach ((int j, Height height) in _heights.Index())
        {
            height.Floor.Aim(target);
            forces[j] = height.Residual - height.Floor.Pull;
            for (int k = height.From; k < height.End; k++)
            {
                _pieces[k].Aim(target);
                _root.LinkVector[_linkOf[k]] = _pieces[k].Pull / _pieces[k].Weight;
            }
        }
    }

    /// <summary>
    /// Solves the root's system in place: right-hand sides become the changes of the duals, and forces those of the heights.
    /// </summary>
    public void Solve(double[] links, double[] heights)
    {
        for (int j = 0; j < _heights.Length; j++)
        {
            links[_linkOf[_heights[j].From]] += _heights[j].HasOnePiece ? heights[j] / _heights[j].Floor.Weight : 0;
        }

        _root.Matrix.Solve(links);
        for (int j = 0, b = 0; j < _heights.Length && b < _border.Length; j++)
        {
            if (!_heights[j].HasOnePiece)
            {
                _borderVector[b++] = SumOver(_heights[j], links) - heights[j];
            }
        }

        _borderMatrix.Solve(_borderVector);
        for (int b = 0; b < _border.Length; b++)
        {
            Dense.AddMultiple(links, -_borderVector[b], _border[b].Response);
        }

        for (int j = 0, b = 0; j < _heights.Length; j++)
        {
            Height height = _heights[j];
            heights[j] = height.HasOnePiece ? (links[_linkOf[height.From]] - heights[j]) / height.Floor.Weight : _borderVector[b++];
        }
    }

    /// <summary>Completes the direction from the root's link vector, and the changes of the heights and of the weight.</summary>
    public void Follow(double[] heightSteps, double weightStep, ref Sums sums)
    {
        for (int k = 0; k < _slopes.Length; k++)
        {
            _squareDualSteps[k] = _root.LinkVector[_linkOf[k]] + (weightStep * _slopes[k]);
        }

        foreach ((int j, Height height) in _heights.Index())
        {
            height.Step = heightSteps[j];
            height.Floor.FollowValue(-height.Step, ref sums);
            for (int k = height.From; k < height.End; k++)
            {
                _pieces[k].FollowDual(_root.LinkVector[_linkOf[k]], ref sums);
            }
        }
    }

    private double SquarePull(int k) => (_weight * _slopes[k]) - _squareDuals[k];

    private double SquareSoftness(int k) => 1 / (2 * _weight * _terms.Squares[k].Weight);

    private void AddLinear(double multiple, double[] vector)
    {
        for (int t = 0; t < _terms.PerKw.Length; t++)
        {
            vector[_root.Coordinates.Mean(t)] += multiple * _terms.PerKw[t];
        }
    }

    private double SumAt(int sum, double[] fleetKw) => LoadSums[sum].Offset + LoadSums[sum].FleetPart(fleetKw);

    private double SumOver(Height height, double[] links)
    {
        double sum = 0;
        for (int k = height.From; k < height.End; k++)
        {
            sum += links[_linkOf[k]];
        }

        return sum;
    }

    /// <summary>Places a height where its rows are centred and their duals add up to its price.</summary>
    private Height Start(Height height, double[] fleetKw, double centre)
    {
        double[] levels = [height.Maximum.Floor, .. Enumerable.Range(height.From, height.End - height.From).Select(k => SumAt(k, fleetKw))];
        double top = levels.Max();
        (double low, double high) = (centre / height.Maximum.Price, levels.Length * centre / height.Maximum.Price);
        for (int halving = 0; halving < Halvings; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = levels.Sum(level => centre / (top - level + middle)) > height.Maximum.Price ? (middle, high) : (low, middle);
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

        /// <summary>The root matrix's inverse times the indicator of its pieces.</summary>
        public double[] Response { get; set; } = [];

        public void Advance(ref Inequality row, StepLength step, double level, ref Sums sums)
        {
            row.Advance(step, level - Kw, ref sums);
            sums.BoundShift += row.Dual * (level - Kw);
            Residual -= row.Dual;
        }
    }
}

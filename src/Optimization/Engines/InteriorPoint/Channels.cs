using System.Runtime.CompilerServices;
using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>A sum of vehicles' powers that has a price.</summary>
/// <param name="Group">Whose powers.</param>
/// <param name="Periods">With their weights, ascending.</param>
/// <param name="At">If it is taken at one instant of its period, at which; otherwise it is of mean powers.</param>
internal readonly record struct Channel(int Group, Term[] Periods, double? At);

/// <summary>
/// The links, which are the objective's sums and then the shared rows that have entered, merged where they look at the same sum. A
/// period's import price, its demand charges and its limits then are one unknown of the Newton system, as springs side by side are one.
/// </summary>
/// <remarks>
/// A link j with sign σ and weight W has σ·Δsum − Δλ/W − Δheight = −pull. With ω = W / ΣW over its channel, the channel has
/// Δsum − ΔΛ/ΣW − Σ ω·Δheight = −Σ ω·σ·pull, for Λ = Σ σ·λ. What tells its links apart goes into the heights' own rows.
/// </remarks>
internal sealed class Channels
{
    private readonly int[] _starts;
    private readonly Member[] _members;
    private readonly int[] _channelOfRow;

    /// <param name="shared">The lot's rows.</param>
    /// <param name="entered">Those in the Newton system.</param>
    /// <param name="sums">The objective's sums, each with the height that it shares with others, or −1.</param>
    /// <param name="heights">How many heights are shared.</param>
    public Channels(SharedRows shared, IReadOnlyList<int> entered, IReadOnlyList<(LoadSum Sum, int Height)> sums, int heights)
    {
        List<Channel> all = [];
        List<(int Channel, Member Member)> members = [];
        Dictionary<(int Group, int Period, double? At), int> known = [];
        int Find(int group, int period, double? at)
        {
            if (known.TryAdd((group, period, at), all.Count))
            {
                all.Add(new Channel(group, [new Term(period, 1)], at));
            }

            return known[(group, period, at)];
        }

        foreach ((LoadSum sum, int height) in sums)
        {
            if (sum.Periods is not [{ Coefficient: 1 }])
            {
                all.Add(new Channel(0, sum.Periods, null));
            }

            int channel = sum.Periods is [{ Coefficient: 1 } only] ? Find(0, only.Variable, null) : all.Count - 1;
            members.Add((channel, new Member { Link = members.Count, Sign = 1, Height = height }));
        }

        _channelOfRow = [.. Enumerable.Repeat(-1, shared.Rows.Length)];
        foreach ((int j, SharedRow row) in entered.Select(j => (j, shared.Rows[j])))
        {
            _channelOfRow[j] = Find(row.Group, row.Period, shared.Groups[row.Group].ChangesIn(row.Period) ? row.At : null);
            members.Add((_channelOfRow[j], new Member { Link = members.Count, Sign = row.Sign, Height = -1 }));
        }

        (All, Heights) = ([.. all], heights);
        _members = [.. members.OrderBy(entry => entry.Channel).Select(entry => entry.Member)];
        _starts = new int[All.Length + 1];
        members.ForEach(entry => _starts[entry.Channel + 1]++);
        for (int c = 0; c < All.Length; c++)
        {
            _starts[c + 1] += _starts[c];
        }

        (Softness, HeightMatrix) = (new double[All.Length], new double[heights, heights]);
        Pieces = [.. Enumerable.Range(0, All.Length)
            .SelectMany(c => Enumerable.Range(_starts[c], _starts[c + 1] - _starts[c]), (c, m) => (Channel: c, _members[m].Height))
            .Where(piece => piece.Height >= 0)];
        PieceShares = new double[Pieces.Length];
    }

    public Channel[] All { get; }

    public int Links => _members.Length;

    public int Heights { get; }

    /// <summary>Where a height enters a channel's equation.</summary>
    public (int Channel, int Height)[] Pieces { get; }

    /// <summary>By piece, its ω.</summary>
    public double[] PieceShares { get; }

    /// <summary>By channel, 1 / ΣW.</summary>
    public double[] Softness { get; }

    /// <summary>The heights' own block of the Newton matrix.</summary>
    public double[,] HeightMatrix { get; }

    /// <summary>A shared row's channel; −1 if it has not entered.</summary>
    public int OfRow(int row) => _channelOfRow[row];

    /// <summary>Sets Λ from the links' duals.</summary>
    public void SumDuals(double[] links, double[] channels)
    {
        for (int c = 0; c < All.Length; c++)
        {
            channels[c] = 0;
            foreach (ref readonly Member member in MembersOf(c))
            {
                channels[c] += member.Sign * links[member.Link];
            }
        }
    }

    /// <summary>Merges the links' softnesses, given the weight of each height's floor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Weigh(double[] linkSoftness, double[] floorWeights)
    {
        Array.Clear(HeightMatrix);
        for (int h = 0; h < Heights; h++)
        {
            HeightMatrix[h, h] = floorWeights[h];
        }

        for (int c = 0, piece = 0; c < All.Length; c++)
        {
            double total = 0;
            foreach (ref Member member in MembersOf(c))
            {
                total += member.Weight = 1 / linkSoftness[member.Link];
            }

            Softness[c] = 1 / total;
            foreach (ref readonly Member member in MembersOf(c))
            {
                if (member.Height >= 0)
                {
                    PieceShares[piece++] = member.Weight / total;
                    TieHeight(member, c);
                }
            }
        }
    }

    /// <summary>Merges the links' pulls into the channels', and adds what is left of them to the right-hand side of the heights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Merge(double[] pulls, double[] channels, double[] heights)
    {
        for (int c = 0; c < All.Length; c++)
        {
            channels[c] = 0;
            foreach (ref readonly Member member in MembersOf(c))
            {
                channels[c] += member.Weight * Softness[c] * member.Sign * pulls[member.Link];
                if (member.Height >= 0)
                {
                    heights[member.Height] += OwnPart(member, c, pulls, null);
                }
            }
        }
    }

    /// <summary>Shares the changes of the channels' duals out among their links.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Split(double[] pulls, double[] channels, double[] heights, double[] links)
    {
        for (int c = 0; c < All.Length; c++)
        {
            foreach (ref readonly Member member in MembersOf(c))
            {
                links[member.Link] = member.Sign * ((member.Weight * Softness[c] * channels[c]) + OwnPart(member, c, pulls, heights));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Member> MembersOf(int channel) => _members.AsSpan(_starts[channel], _starts[channel + 1] - _starts[channel]);

    private void TieHeight(in Member member, int channel)
    {
        foreach (ref readonly Member other in MembersOf(channel))
        {
            double weight = other.Link == member.Link ? 0 : member.Weight * other.Weight * Softness[channel];
            HeightMatrix[member.Height, member.Height] += weight;
            if (other.Height >= 0)
            {
                HeightMatrix[member.Height, other.Height] -= weight;
            }
        }
    }

    /// <summary>The part of σ·Δλ that a link owes to differing from the others. Pair by pair, no large weight cancels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double OwnPart(in Member member, int channel, double[] pulls, double[]? heights)
    {
        double sum = 0, own = member.Level(pulls, heights);
        foreach (ref readonly Member other in MembersOf(channel))
        {
            sum += other.Weight * (own - other.Level(pulls, heights));
        }

        return member.Weight * Softness[channel] * sum;
    }

    private struct Member
    {
        public int Link, Sign, Height;
        public double Weight;

        public readonly double Level(double[] pulls, double[]? heights) =>
            (Sign * pulls[Link]) - (Height >= 0 && heights is not null ? heights[Height] : 0);
    }
}

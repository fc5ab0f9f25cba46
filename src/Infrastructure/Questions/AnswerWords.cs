using V2GService.Infrastructure.Reports;

namespace V2GService.Infrastructure.Questions;

/// <summary>Each answer as one sentence, the same on the page, on the command line and in the report.</summary>
internal static class AnswerWords
{
    /// <summary>A smaller cost shows as 0.00.</summary>
    private const double HalfACent = 0.005;

    private const double AtOnceYears = 0.001, MonthsAYear = 12;

    public static string Asked(PlanningQuestion question) => question switch
    {
        { Flexibility: not null } => "What can the site offer the grid?",
        { Capacity: not null } => "How many more vehicles fit?",
        _ => "Is it worth it?",
    };

    public static string Summary(Lot lot, PlanningQuestion question, Answer answer) => answer switch
    {
        FlexibilityAnswer offer => Of(lot, question.Flexibility!, offer),
        CapacityAnswer capacity => Of(capacity),
        _ => Of(lot.Instance, (BusinessCaseAnswer)answer),
    };

    public static string Payback(Payoff payoff) => payoff.PaybackYears switch
    {
        null => "never",
        < AtOnceYears => "at once",
        < 1 and double years => $"within {Words.Count((int)Math.Ceiling(MonthsAYear * Math.Round(years, 3)), "month")}",
        double years => $"in {Words.Number(years, 1)} years",
    };

    /// <summary>Rounded up, so that the figure shown is enough.</summary>
    public static double ConnectionKw(CapacityAnswer answer) =>
        (double)Math.Round((decimal)answer.LeastConnectionKw, 2, MidpointRounding.ToPositiveInfinity);

    private static string Of(Lot lot, FlexibilityQuestion question, FlexibilityAnswer answer)
    {
        bool isLess = question.Direction == FlexibilityDirection.Less;
        (string way, string side) = isLess ? ("below the highest", "under") : ("above the lowest", "over");
        (double kw, double cost) = (Math.Abs(answer.UtmostKw - answer.ReferenceKw), answer.Points[^1].ExtraCost);
        string time = $"From {Words.Time(lot, question.Start)} to {Words.Time(lot, question.End)}";
        string level = $"at or {side} {Words.Amount(answer.UtmostKw, "kW")}";
        string price = cost < HalfACent ? "at no extra cost" : $"for {Words.Money(cost, lot.Instance)} extra";
        return kw > 0
            ? $"{time} the site can hold its load {level}, which is {Words.Amount(kw, "kW")} {way} of its cheapest plan, {price}."
            : $"{time} the site has nothing to offer: its cheapest plan holds the load {level}, and no plan was found that goes further.";
    }

    private static string Of(CapacityAnswer answer)
    {
        string count = answer.MoreVehicles == 1 ? "1 more vehicle fits" : $"{Words.Number(answer.MoreVehicles, 0)} more vehicles fit";
        string planned = answer switch
        {
            { Limit: null } => $"At least {count} with planned charging, where the search stopped without meeting a limit",
            { MoreVehicles: 0 } => $"No more vehicles fit, even with planned charging, since {Words.LimitName(answer.Limit)} is full",
            _ => $"{count} with planned charging before {Words.LimitName(answer.Limit)} is full",
        };
        string uncontrolled = answer switch
        {
            { FitsUncontrolled: false } => "at full power not even today's fleet does",
            { MoreUncontrolled: 0 } => "at full power no more do",
            _ when answer.MoreUncontrolled == answer.MoreVehicles => "at full power as many do",
            _ => $"at full power {Words.Number(answer.MoreUncontrolled, 0)} more would",
        };
        return $"{planned}; {uncontrolled}; and a connection of {Words.Number(ConnectionKw(answer), 2)} kW would serve today's fleet "
            + "by charging alone.";
    }

    private static string Of(Instance instance, BusinessCaseAnswer answer)
    {
        string Gain(Payoff payoff) => payoff.PaybackYears is null
            ? "nothing"
            : $"{Words.Money(payoff.SavingPerYear, instance)} a year"
                + (payoff.WearCostPerYear > 0 ? " after battery wear" : "")
                + (payoff.Investment > 0 ? $" and pays back {Payback(payoff)}" : "");

        return $"With the future known, smart charging saves {Gain(answer.SmartCharging)}; V2G adds {Gain(answer.V2g)}.";
    }
}

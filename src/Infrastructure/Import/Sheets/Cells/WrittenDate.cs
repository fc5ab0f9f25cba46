namespace V2GService.Infrastructure.Import.Sheets;

internal enum YearSpelling
{
    Written,
    Missing,

    /// <summary>As in 0015.</summary>
    Padded,

    /// <summary>As in 15/06/17, where either end may be the year.</summary>
    Short,

    /// <summary>As in 99/06/17 and 15/6/7, where only the first can be.</summary>
    ShortAndFirst,
}

/// <summary>How one file's dates are read.</summary>
/// <param name="Order">For dates that leave it open.</param>
/// <param name="Near">A date with no year is in the one that brings it nearest to this.</param>
/// <param name="Swaps">Whether day and month have changed places wherever the day is 12 or less.</param>
internal readonly record struct DateReading(DateOrder Order, DateTime Near, bool Swaps = false);

/// <summary>A date as written. In 03/04/2019 it is open which number is the day.</summary>
/// <param name="Year">With its century; a leap year if it is missing.</param>
/// <param name="Day">If it is open, the first number.</param>
/// <param name="Month">If it is open, the second.</param>
/// <param name="IsOpen">Whether the spelling leaves the order open.</param>
internal readonly record struct WrittenDate(int Year, int Day, int Month, bool IsOpen = false)
{
    private const int Months = 12, LeapYear = 2000, Century = 100;

    /// <summary>Years of two digits from this one on are in the 1900s, as in Unix time.</summary>
    private const int PivotYear = 70;

    public YearSpelling Spelling { get; init; }

    public static WrittenDate WithNoYear(int day, int month, bool isOpen) =>
        new(LeapYear, day, month, isOpen) { Spelling = YearSpelling.Missing };

    public static int WithCentury(int year) => year >= Century ? year : year + (year < PivotYear ? 2000 : 1900);

    /// <summary>Null if there is no such day.</summary>
    public DateTime? In(DateOrder order)
    {
        if (order == DateOrder.YearFirst && Spelling == YearSpelling.Short)
        {
            return new WrittenDate(WithCentury(Day), Year % Century, Month).In(order);
        }

        (int day, int month) = IsOpen && order == DateOrder.MonthFirst ? (Month, Day) : (Day, Month);
        bool monthExists = Year is >= Faults.FirstYear and <= Faults.LastYear && month is >= 1 and <= Months;
        return monthExists && day >= 1 && day <= DateTime.DaysInMonth(Year, month) ? new DateTime(Year, month, day) : null;
    }

    public DateTime? On(DateReading reading)
    {
        WrittenDate date = reading.Swaps && Math.Max(Day, Month) <= Months ? this with { Day = Month, Month = Day } : this;
        return Spelling == YearSpelling.Missing ? date.Nearest(reading) : date.In(reading.Order);
    }

    private DateTime? Nearest(DateReading reading)
    {
        WrittenDate date = this;
        return Enumerable.Range(reading.Near.Year - 1, 3)
            .Select(year => (date with { Year = year }).In(reading.Order))
            .MinBy(day => (day - reading.Near)?.Duration());
    }
}

using System.Text;

namespace V2GService.Infrastructure.Import.Bytes;

/// <summary>Usual Japanese, Chinese and Korean terms in headings. They also show which code page a file is in.</summary>
internal static class EastAsian
{
    private const int BytesJudged = 8192;

    private static readonly string[] CodePages = ["shift_jis", "gb18030", "ks_c_5601-1987", "big5", "euc-jp"];

    /// <summary>A term comes before those that it contains.</summary>
    private static readonly (string English, string Terms)[] Glossary =
    [
        ("kWh", "千瓦时 千瓦時"), ("MWh", "兆瓦时 兆瓦時"), ("kW", "千瓦"), ("MW", "兆瓦"),
        ("solar", "太陽光 光伏 太阳能 太陽能 태양광"), ("forecast", "予測 予想 预测 預測 예측"), ("actual", "実績 实际 實際 실적"),
        ("load", "需要 使用量 使用電力 負荷 负荷 負載 用电 用電 수요 부하 사용량"), ("energy", "電力量 充電量 充电量 电量 충전량"),
        ("start", "開始 开始 시작"), ("end", "終了 结束 結束 종료"), ("price", "価格 単価 电价 電價 가격"), ("unit", "単位 单位 單位 단위"),
        ("time", "日時 時刻 時間 时间 일시 시간"), ("date", "日付 年月日 日期 날짜"),
    ];

    /// <summary>A multiplier that is misread would go unnoticed, so it counts as a term too.</summary>
    private static readonly string[] Telling = [.. Glossary.SelectMany(entry => entry.Terms.Split(' ')), "万kW", "千kW", "萬kW", "만kW"];

    public static string Translate(string heading)
    {
        foreach ((string english, string terms) in Ascii.IsValid(heading) ? [] : Glossary)
        {
            heading = terms.Split(' ').Aggregate(heading, (text, term) => text.Replace(term, $" {english} "));
        }

        return heading;
    }

    /// <summary>The code page in which the file's head has the most known terms; null if nothing speaks for any.</summary>
    public static Encoding? EncodingOf(byte[] content)
    {
        int TermsIn(Encoding encoding)
        {
            string head = encoding.GetString(content, 0, Math.Min(content.Length, BytesJudged));
            return Telling.Count(term => head.Contains(term, StringComparison.OrdinalIgnoreCase));
        }

        Encoding best = CodePages.Select(Encoding.GetEncoding).MaxBy(TermsIn)!;
        return TermsIn(best) > 0 ? best : HasKana(content) ? Encoding.GetEncoding(CodePages[0]) : null;
    }

    /// <summary>In Shift-JIS, kana begin with bytes that Western text hardly has, and never in pairs.</summary>
    private static bool HasKana(byte[] content)
    {
        static bool IsKana(char letter) => letter is >= 'ぁ' and <= 'ヶ';

        string text = Encoding.GetEncoding(CodePages[0]).GetString(content);
        return text.Zip(text.Skip(1)).Any(pair => IsKana(pair.First) && IsKana(pair.Second));
    }
}

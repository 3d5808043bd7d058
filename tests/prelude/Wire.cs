// Integers on the standard streams, in hexadecimal and each followed by a space or a line feed.
using System;
using System.Globalization;
using System.IO;
using System.Numerics;
using System.Text;

public static class Wire {
  static readonly StreamReader input = new(Console.OpenStandardInput());
  static readonly StreamWriter output = new(Console.OpenStandardOutput());

  public static BigInteger Read() {
    var digits = new StringBuilder("0");
    var sign = 1;
    for (int c; (c = input.Read()) > ' ';) {
      if (c == '-') {
        sign = -1;
      } else {
        digits.Append((char)c);
      }
    }
    return sign * BigInteger.Parse(digits.ToString(), NumberStyles.HexNumber);
  }

  public static void Write(BigInteger n) {
    output.Write((n.Sign < 0 ? "-" : "") + BigInteger.Abs(n).ToString("x") + " ");
  }

  public static void EndAnswer() {
    output.Write('\n');
    output.Flush();
  }
}

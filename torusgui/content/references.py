"""The works that Methods cites."""

BANERJEE_BISWAS = (
    "Banerjee B, Biswas S. Intrinsic geometry-inspired dependent toroidal distribution: application to "
    "regression models for astigmatism data. arXiv:2409.06229, 2024."
)
SIMPLEX = "Nelder JA, Mead R. A simplex method for function minimization. Comput J 1965;7:308–313."
FISHER_LEE = "Fisher NI, Lee AJ. A correlation coefficient for circular data. Biometrika 1983;70:327–332."
SENGUPTA = "Jammalamadaka SR, SenGupta A. Topics in Circular Statistics. Singapore: World Scientific, 2001."
WATSON = "Watson GS. Goodness-of-fit tests on a circle. Biometrika 1961;48:109–114."
MOBIUS = "Kato S, Shimizu K, Shieh GS. A circular-circular regression model. Stat Sin 2008;18:633–645."
ALPINS = "Alpins N. Astigmatism analysis by the Alpins method. J Cataract Refract Surg 2001;27:31–49."
HOLM = "Holm S. A simple sequentially rejective multiple test procedure. Scand J Stat 1979;6:65–70."


BELL_MCCAFFREY = (
    "Bell RM, McCaffrey DF. Bias reduction in standard errors for linear regression with multi-stage samples. Surv "
    "Methodol 2002;28:169–181."
)
BLAND_ALTMAN = (
    "Bland JM, Altman DG. Statistical methods for assessing agreement between two methods of clinical measurement. "
    "Lancet 1986;1:307–310."
)

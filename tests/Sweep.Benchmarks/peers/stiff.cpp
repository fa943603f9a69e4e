// configs/benchmarks/stiff.yaml with SUNDIALS CVODE: BDF, a dense solver, the analytic Jacobian, one integrator a thread.
//   g++ -O3 -march=native -fopenmp stiff.cpp -lsundials_cvode -lsundials_nvecserial -o stiff
//   ./stiff ROWS COLUMNS RTOL     prints the final y1 of each point; atol is a millionth of RTOL, as in the study
#include <cstdio>
#include <cstdlib>
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <vector>

struct Rates {
    double slow, medium;
};

static int rate(double, N_Vector state, N_Vector out, void *data) {
    const auto [slow, medium] = *static_cast<Rates *>(data);
    const double *y = NV_DATA_S(state);
    double *d = NV_DATA_S(out);
    d[0] = medium * y[1] * y[2] - slow * y[0], d[2] = 3e7 * y[1] * y[1], d[1] = -d[0] - d[2];
    return 0;
}

static int jacobian(double, N_Vector state, N_Vector, SUNMatrix matrix, void *data, N_Vector, N_Vector, N_Vector) {
    const auto [slow, medium] = *static_cast<Rates *>(data);
    const double *y = NV_DATA_S(state);
    const double first[3] = {-slow, medium * y[2], medium * y[1]}, third[3] = {0, 6e7 * y[1], 0};
    for (int j = 0; j < 3; j++) {
        double *column = SM_COLUMN_D(matrix, j);
        column[0] = first[j], column[1] = -first[j] - third[j], column[2] = third[j];
    }
    return 0;
}

int main(int argc, char **argv) {
    if (argc != 4) return std::fprintf(stderr, "usage: stiff ROWS COLUMNS RTOL\n"), 2;
    const long rows = std::atol(argv[1]), columns = std::atol(argv[2]);
    const double rtol = std::atof(argv[3]);
    std::vector<double> finals(rows * columns);
    int failures = 0;
#pragma omp parallel reduction(+ : failures)
    {
        SUNContext context;
        SUNContext_Create(nullptr, &context);
        Rates rates;
        N_Vector y = N_VNew_Serial(3, context);
        N_VEnableFusedOps_Serial(y, SUNTRUE);
        N_VConst(0, y);
        SUNMatrix matrix = SUNDenseMatrix(3, 3, context);
        void *solver = CVodeCreate(CV_BDF, context);
        CVodeInit(solver, rate, 0, y);
        CVodeSStolerances(solver, rtol, 1e-6 * rtol);
        CVodeSetUserData(solver, &rates);
        CVodeSetLinearSolver(solver, SUNLinSol_Dense(y, matrix, context), matrix);
        CVodeSetJacFn(solver, jacobian);
        CVodeSetMaxNumSteps(solver, 1000000);
#pragma omp for schedule(dynamic, 16)
        for (long i = 0; i < rows * columns; i++) {
            rates = {0.01 + 0.09 * (i / columns) / (rows - 1), 5e3 + 1.5e4 * (i % columns) / (columns - 1)};
            NV_Ith_S(y, 0) = 1, NV_Ith_S(y, 1) = NV_Ith_S(y, 2) = 0;
            CVodeReInit(solver, 0, y);
            double reached;
            failures += CVode(solver, 1e5, y, &reached, CV_NORMAL) < 0;
            finals[i] = NV_Ith_S(y, 0);
        }
    }
    for (double value : finals) std::printf("%.17g\n", value);
    return failures > 0;
}

use pathvia_io::Format;

use super::*;

#[test]
fn names_may_be_on_either_side_or_both() {
    for text in [
        ",a,b,c\na,0,1,\nb,2,0,3\nc,inf,4,0\n",
        "from/to,a,b,c\na,-,1,-\nb,2,-,3\nc,-,4,-\n",
        "Distances\n\n;a;b;c\nc;;4,0;0\na;0;1;\nb;2;0;3\n",
        "a,b,c\n0,1,\n2,0,3\n,4,0\n",
        "a,0,1,\nb,2,0,3\nc,,4,0\n",
    ] {
        assert_eq!(edges(&read(text)), "a>b 1, b>a 2, b>c 3, c>b 4", "{text}");
    }
    assert_eq!(edges(&read(",0,1\n0,,5\n1,6,\n")), "0>1 5, 1>0 6");
    assert_eq!(edges(&read(",10,20\n10,0,5\n20,6,0\n")), "10>20 5, 20>10 6");
}

#[test]
fn without_names_the_nodes_count_from_one() {
    for diagonal in ["0", "", "inf", "9999"] {
        let network = read("D,10,15\n10,D,35\n15,35,D\n".replace('D', diagonal));
        assert_eq!(edges(&network), "1>2 10, 1>3 15, 2>1 10, 2>3 35, 3>1 15, 3>2 35", "{diagonal:?}");
        noted(&network, "the nodes are 1 to 3");
    }
    assert_eq!(read("7 7 7 7 7\n".repeat(5)).graph.edge_count(), 20);
}

#[test]
fn a_square_edge_list_stays_an_edge_list_unless_the_option_says_otherwise() {
    for text in ["1,2,5\n2,3,6\n3,1,7\n", "s,1,2\n1,2,3\n2,3,1\n", "0,0,1,5,\n1,1,2,7,\n2,2,3,1,\n3,3,0,2,\n4,0,2,3,\n"]
    {
        assert_eq!(read(text).format, Some(Format::EdgeList), "{text}");
    }
    let as_matrix = options(|options| options.format = Some(Format::Matrix));
    assert_eq!(edges(&read_with("1,2\n3,4\n", &as_matrix)), "1>2 2, 2>1 3");
    refused_with("1,2,3\n", &as_matrix, "not a square");
}

#[test]
fn undirected_takes_a_triangle_or_each_pair_once() {
    let undirected = options(|options| options.undirected = true);
    assert_eq!(edges(&read_with(",a,b\na,0,1\nb,1,0\n", &undirected)), "a-b 1");
    for text in [",a,b,c\na\nb,1\nc,2,3\n", ",a,b,c\na,0,,\nb,1,0,\nc,2,3,0\n"] {
        assert_eq!(edges(&read_with(text, &undirected)), "b-a 1, c-a 2, c-b 3");
        noted(&read(text), "only one triangle");
    }
    noted(&read(",a,b\na,0,0\nb,1,0\n"), "an edge of length 0");
}

#[test]
fn a_damaged_matrix_is_refused() {
    refused(",a,b,c\na,0,1,2\nb,1,0,3\n", "\"c\" has a column but no row");
    refused(",a,b,c\na,0,1,2\nb,1,0,3\nc,1,2", "line 4: this row has 2 distances");
    refused(",a,b,c\na,0,1,2\nb,1,0,3\nb,1,0,3\n", "line 4: \"b\" has two rows");
    refused(",a,b,c\na,0,1,2\nb,1,0,3,4\nc,1,2,0\n", "line 3: this row has 4 distances");
    refused(",a,b\na,0,-1\nb,1,0\n", "line 2: the length \"-1\" is negative");
}

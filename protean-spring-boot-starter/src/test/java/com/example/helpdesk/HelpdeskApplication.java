package com.example.helpdesk;

import org.springframework.boot.autoconfigure.SpringBootApplication;

/** A service with several customers, for the tests of tenants, attributes and security. */
@SpringBootApplication
public class HelpdeskApplication {}
